package wasm

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"io"
	"reflect"

	"github.com/tetratelabs/wazero"
)

// codeSlot stands in for wazero's directory of compiled modules, for one
// compile at a time. Machine code starts with wazero's key, which covers the
// module and the CPU's features, so code made for anything else is a miss.
type codeSlot struct {
	offered []byte
	made    []byte
}

func (s *codeSlot) Get(key [sha256.Size]byte) (io.ReadCloser, bool, error) {
	code, found := bytes.CutPrefix(s.offered, key[:])
	return io.NopCloser(bytes.NewReader(code)), found, nil
}

func (s *codeSlot) Add(key [sha256.Size]byte, code io.Reader) error {
	made := bytes.NewBuffer(key[:])
	_, err := io.Copy(made, code)
	s.made = made.Bytes()
	return err
}

func (s *codeSlot) Delete([sha256.Size]byte) error { return nil }

// cacheIn returns a compilation cache that keeps its code in slot. wazero
// offers only a directory, and workers have no files. Its storage interface
// uses public types alone but sits in a private field, hence the reflection;
// TestPrecompiledCodeSkipsTheCompiler fails if an upgrade moves it.
func cacheIn(slot *codeSlot) (wazero.CompilationCache, error) {
	cache := wazero.NewCompilationCache()
	field := reflect.ValueOf(cache).Elem().FieldByName("fileCache")
	if !field.IsValid() || !reflect.TypeOf(slot).AssignableTo(field.Type()) {
		return nil, errors.New("this version of wazero has changed its compilation cache; build with the one in Davit's go.mod")
	}
	reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem().Set(reflect.ValueOf(slot))
	return cache, nil
}
