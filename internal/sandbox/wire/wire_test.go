package wire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"davit.dev/davit/internal/sandbox/guest"
)

var withoutFunctions = rapid.MakeConfig{Types: map[reflect.Type]*rapid.Generator[any]{
	reflect.TypeFor[func()](): rapid.Just[any]((func())(nil)),
}}

func made[T any, P interface {
	*T
	Message
}]() *rapid.Generator[Message] {
	return rapid.Map(rapid.MakeCustom[T](withoutFunctions), func(value T) Message { return P(&value) })
}

var anyMessage = rapid.OneOf(made[Hello](), made[Load](), made[Unload](), made[Start](), made[Resume](), made[Abort](),
	made[Log](), made[Request](), made[Yield](), made[Done](), made[Build](), made[Precompile](), made[Built](),
	made[Announce](), made[Admit](), made[Limit](), made[Postpone]())

func encode(t testing.TB, messages ...Message) []byte {
	t.Helper()
	var stream bytes.Buffer
	writer := NewWriter(&stream)
	for _, message := range messages {
		writer.Add(message)
	}
	if err := writer.Flush(); err != nil {
		t.Fatal(err)
	}
	return stream.Bytes()
}

func TestMessagesSurviveTheWire(t *testing.T) {
	for seed := range 300 {
		sent := rapid.SliceOfN(anyMessage, 1, 5).Example(seed)
		reader := NewReader(bytes.NewReader(encode(t, sent...)), 1<<20)
		for _, want := range sent {
			got, err := reader.Read()
			if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); err != nil || diff != "" {
				t.Fatalf("seed %d: error %v, difference:\n%s", seed, err, diff)
			}
		}
		if _, err := reader.Read(); !errors.Is(err, io.EOF) {
			t.Fatalf("seed %d: after the last message: %v", seed, err)
		}
	}
}

func TestEveryTruncationIsAnError(t *testing.T) {
	for seed := range 50 {
		frame := encode(t, anyMessage.Example(seed))
		for size := range len(frame) {
			if message, err := NewReader(bytes.NewReader(frame[:size]), 1<<20).Read(); err == nil {
				t.Fatalf("seed %d: %d of %d bytes gave %#v", seed, size, len(frame), message)
			}
		}
	}
}

func TestMalformedFrames(t *testing.T) {
	frame := func(k kind, payload ...byte) []byte {
		return append(append(binary.LittleEndian.AppendUint32(nil, uint32(len(payload))), byte(k)), payload...)
	}
	for name, data := range map[string][]byte{
		"unknown kind":         frame(200),
		"4 GiB announced":      {0xff, 0xff, 0xff, 0xff, byte(kindDone)},
		"one past the bound":   encode(t, &Hello{Missing: string(make([]byte, 64))}),
		"bytes left over":      frame(kindYield, 0),
		"text past the frame":  frame(kindHello, 9, 'a'),
		"number past its type": frame(kindRequest, 0xff, 0xff, 0xff, 0xff, 0x7f),
		"endless list":         frame(kindBuilt, 0, 0, 0xff, 0xff, 0xff, 0xff, 0x7f),
	} {
		if _, err := NewReader(bytes.NewReader(data), 64).Read(); !errors.Is(err, ErrMalformed) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(encode(f, &Done{Output: []byte("{}"), Err: guest.Errorf(guest.Timeout, "late")}))
	for seed := range 30 {
		f.Add(encode(f, anyMessage.Example(seed)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		first, err := NewReader(bytes.NewReader(data), 1<<16).Read()
		if err != nil {
			return
		}
		second, err := NewReader(bytes.NewReader(encode(t, first)), 1<<16).Read()
		if diff := cmp.Diff(first, second); err != nil || diff != "" {
			t.Fatalf("error %v, difference:\n%s", err, diff)
		}
	})
}
