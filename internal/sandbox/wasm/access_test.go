package wasm

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf16"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

// pointerGuest hands two numbers from its input to the host, wherever the third says.
const pointerGuest = `
@external("alga", "log_info") declare function log(text: u32, length: u32): void;
@external("alga", "http_fetch") declare function fetch(request: u32, length: u32, out: u32): i32;
@external("env", "console.log") declare function logString(text: u32): void;
@external("env", "abort") declare function fail(message: u32, file: u32, line: u32, column: u32): void;
const request = String.UTF8.encode('{"url":"u"}');
let forced: u32 = 0;
export function alloc(size: i32): usize { return forced ? forced : heap.alloc(size); }
export function handler(input: usize, length: i32, out: u32): i32 {
  const a = load<u32>(input), b = load<u32>(input, 4);
  switch (load<u8>(input, 8) % 6) {
    case 0: store<u32>(out, a); store<u32>(out, b, 4); break;
    case 1: log(a, b); break;
    case 2: fetch(a, b, out); break;
    case 3: forced = b; fetch(changetype<u32>(request), request.byteLength, a); break;
    case 4: logString(a); break;
    case 5: fail(a, b, a, b);
  }
  return 0;
}`

func FuzzGuestPointers(f *testing.F) {
	program := load(f, guest.ABIAlga, testguest.AssemblyScript(f, pointerGuest))
	edges := []uint32{0, 1, 4, 1000, pageBytes - 1, pageBytes, 2 * pageBytes, 1 << 31, 1<<32 - 4, 1<<32 - 1}
	for use := range uint8(6) {
		for i, a := range edges {
			f.Add(a, edges[(i+int(use)+1)%len(edges)], use)
		}
	}
	// Shifting spreads these over every magnitude, inside the memory and beyond it.
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 300 {
		f.Add(random.Uint32()>>random.IntN(32), random.Uint32()>>random.IntN(32), uint8(i))
	}
	f.Fuzz(func(t *testing.T, a, b uint32, use uint8) {
		input := append(binary.LittleEndian.AppendUint64(nil, uint64(b)<<32|uint64(a)), use)
		output, err := program.Run(t.Context(), input, smallLimits(), &recorder{})
		if err == nil {
			if use%6 == 0 && len(output) != int(b) {
				t.Errorf("a response of %d bytes came back with %d", b, len(output))
			}
			return
		}
		// wazero reports a panic of the host's own code as a "runtime error".
		if _, ok := errors.AsType[*guest.Error](err); !ok || strings.Contains(err.Error(), "runtime error") {
			t.Errorf("got %v", err)
		}
	})
}

func FuzzUTF16(f *testing.F) {
	for _, text := range []string{"", "plain", "é語🙂", "\xff\x00\xd8", "\x3d\xd8\x3d\xd8\x42\xde\x42\xde"} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		units := make([]byte, utf16Bytes(data))
		encodeUTF16(units, data)
		if got, want := string(decodeUTF16(units)), string([]rune(string(data))); got != want {
			t.Errorf("%q came back as %q", want, got)
		}

		words := make([]uint16, len(data)/2)
		if _, err := binary.Decode(data, binary.LittleEndian, words); err != nil {
			t.Fatal(err)
		}
		if got, want := string(decodeUTF16(data)), string(utf16.Decode(words)); got != want {
			t.Errorf("%x decoded as %q, want %q", words, got, want)
		}
	})
}

func FuzzPrepare(f *testing.F) {
	f.Add(importing(importOf("env", "seed")))
	f.Add(commandOf("").with(func(s *sketch) { s.tables = []string{"\x70\x00\x01", "\x6f\x01\x02\x03"} }).assemble())
	f.Fuzz(func(t *testing.T, module []byte) {
		bounded, err := prepare(module)
		if err != nil {
			return
		}
		if again, err := prepare(bounded); err != nil || !bytes.Equal(again, bounded) {
			t.Errorf("%x became %x, and then %x with %v", module, bounded, again, err)
		}
	})
}
