package asc_test

import (
	"encoding/json"
	"flag"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wasm"
	"davit.dev/davit/internal/testguest"
)

const classesInASchema = 16

// A subject is a guest that reads texts as any of some shapes.
type subject struct {
	program guest.Program
	shapes  []*shape
}

func load(t testing.TB, abi guest.ABI, module []byte) guest.Program {
	t.Helper()
	program, err := wasm.Load(abi, module, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { program.Close() })
	return program
}

func call(t *testing.T, program guest.Program, input any) (string, error) {
	t.Helper()
	encoded, err := json.Marshal(input)
	if err != nil {
		t.Fatal(err)
	}
	limits := guest.DefaultLimits()
	limits.MaxOutputBytes = 16 << 20
	output, err := program.Run(t.Context(), encoded, limits, nil)
	return string(output), err
}

func newSubject(t testing.TB, declarations string, shapes []*shape) subject {
	t.Helper()
	return subject{load(t, guest.ABIHandle, testguest.AssemblyScript(t, examiner(declarations, shapes))), shapes}
}

func schemaSubject(t testing.TB, seed uint64) subject {
	t.Helper()
	made := newSchema(seed, classesInASchema)
	return newSubject(t, made.source.String(), made.classes)
}

// examine returns what the guest read from a text, and what it then wrote.
func (s subject) examine(t *testing.T, index int, text string) (read any, written string, err error) {
	t.Helper()
	output, err := call(t, s.program, map[string]any{"type": index, "text": text})
	if err != nil {
		if !strings.Contains(err.Error(), "JSON at $") {
			t.Fatalf("%s from %s failed with no place: %v", s.shapes[index].name, text, err)
		}
		return nil, "", err
	}
	dumped, written, _ := strings.Cut(output, "\n")
	return parse(t, dumped), written, nil
}

// readInGo returns the dump of what encoding/json reads.
func (s *shape) readInGo(text string) (any, error) {
	value := reflect.New(s.goType)
	err := json.Unmarshal([]byte(text), value.Interface())
	return s.dump(value.Elem()), err
}

func (s *shape) expectSame(t *testing.T, text string, want, read any, written string) {
	t.Helper()
	if !reflect.DeepEqual(want, read) {
		t.Fatalf("%s from %s (-Go +guest):\n%s", s.name, text, cmp.Diff(want, read))
	}
	if again, err := s.readInGo(written); err != nil || !reflect.DeepEqual(want, again) {
		t.Fatalf("%s from %s was written as %s: %v\n%s", s.name, text, written, err, cmp.Diff(want, again))
	}
}

// compare reads one generated document both ways, and reports whether it was refused.
func (s subject) compare(t *testing.T, seed uint64) (refused bool) {
	t.Helper()
	index := int(seed / 2 % uint64(len(s.shapes)))
	class := s.shapes[index]
	doc := newDocument(seed, class)
	text := doc.text.String()
	want, goErr := class.readInGo(doc.forGo.String())
	read, written, err := s.examine(t, index, text)
	if goErr != nil || doc.nullItem {
		if err == nil || !strings.Contains(err.Error(), "JSON at "+doc.oddPath+": expected") {
			t.Fatalf("seed %d: %s from %s\ngave %s and %v\nwant an error at %s; Go says %v", seed, class.name, text, written, err, doc.oddPath, goErr)
		}
		return true
	}
	if err != nil {
		t.Fatalf("seed %d: %s from %s: %v", seed, class.name, text, err)
	}
	class.expectSame(t, text, want, read, written)
	return false
}

func TestClassesAgreeWithGo(t *testing.T) {
	const documents = 2000
	guest, refused := schemaSubject(t, 0), 0
	for seed := range uint64(documents) {
		if guest.compare(t, seed) {
			refused++
		}
	}
	if refused < documents/10 || refused > documents/2 {
		t.Errorf("%d of %d documents were refused, so one side is hardly tried", refused, documents)
	}
}

func FuzzClasses(f *testing.F) {
	// One input has no time for a compile, so all come first.
	guests := []subject{schemaSubject(f, 0)}
	for flag.Lookup("test.fuzz").Value.String() != "" && len(guests) < 8 {
		guests = append(guests, schemaSubject(f, uint64(len(guests))))
	}
	f.Add(uint8(0), uint64(1<<40))
	f.Fuzz(func(t *testing.T, schema uint8, seed uint64) {
		var guest subject
		if index := int(schema % 8); index < len(guests) {
			guest = guests[index]
		} else {
			guest = schemaSubject(t, uint64(index)) // A saved input, run as a test.
		}
		// The fuzzer changes numbers by little, so neighbours must not share documents.
		random := rand.New(rand.NewPCG(seed, uint64(schema)))
		for range 50 {
			guest.compare(t, random.Uint64())
		}
	})
}

var scalarShapes = []*shape{
	listOf("$[]", numbers[8]), listOf("$[]", numbers[9]), numbers[3], numbers[4], numbers[8], numbers[9], boolShape, stringShape, rawShape, dateShape,
}

func TestFloatsAgreeWithGoToTheLastDigit(t *testing.T) {
	guest, random := newSubject(t, "", scalarShapes), rand.New(rand.NewPCG(1, 2))
	for round := range 200 {
		list, texts := scalarShapes[round%2], make([]string, 100)
		for i := range texts {
			texts[i] = goodNumber(random, list.item.goType)
		}
		_, written, err := guest.examine(t, round%2, "["+strings.Join(texts, ",")+"]")
		if err != nil {
			t.Fatal(err)
		}
		for i, got := range strings.Split(strings.Trim(written, "[]"), ",") {
			value := reflect.New(list.item.goType).Interface()
			if err := json.Unmarshal([]byte(texts[i]), value); err != nil {
				t.Fatal(err)
			}
			if want, _ := json.Marshal(value); got != string(want) && (got != "0" || string(want) != "-0") {
				t.Errorf("%s %s became %s, want %s", list.item.name, texts[i], got, want)
			}
		}
	}
}

// FuzzText tries text that need not be JSON, as each type that has no parts.
func FuzzText(f *testing.F) {
	guest := newSubject(f, "", scalarShapes)
	for _, text := range []string{
		"", " ", "0", "-0", "-", "01", "1.", ".5", "+1", "1e", "1e+", "0x10", "1_0", "NaN", "Infinity", "255", "1 2", "1.5e300", "tru", "truex", "True", "\v1", "\uFEFF1",
		`"a\/b"`, `"a`, `"a\`, `"\x"`, `"\u12"`, `"\u12g4"`, "\"\n\"", `"\ud83d\ude00\ud83d"`, `'a'`, `"a"b`, `"2026-03-05T10:00:00.5+09:00"`,
		`[`, `[1,]`, `[,1]`, `[1 2]`, `[1}`, `[]]`, `{"a"}`, `{"a":}`, `{"a":1,}`, `{a:1}`, `{"a":1]`, `{"a":1 "b":2}`, `{1:2}`, `[{"a":[[],{}],"b":null}]`, `[1]//`,
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		// The host hands over only UTF-8, and Go stops at a depth of 10,000.
		if !utf8.ValidString(text) || strings.Count(text, "[")+strings.Count(text, "{") > 10_000 {
			return
		}
		for index := 2; index < len(scalarShapes); index++ {
			s := scalarShapes[index]
			want, goErr := s.readInGo(text)
			read, written, err := guest.examine(t, index, text)
			switch {
			case s == dateShape && (err != nil || goErr != nil || len(written) != len(`"2026-03-05T10:00:00.000Z"`)):
				// Each takes some forms that the other does not.
			case goErr != nil || strings.TrimSpace(text) == "null" && s != rawShape:
				if err == nil {
					t.Fatalf("%s from %q gave %s; Go says %v", s.name, text, written, goErr)
				}
			case err != nil:
				t.Fatalf("%s from %q: %v", s.name, text, err)
			default:
				s.expectSame(t, text, want, read, written)
			}
		}
	})
}
