package wasm

import (
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"davit.dev/davit/internal/sandbox/guest"
)

// view is the only way into a guest's memory. what names the region in the
// error. The bytes alias the memory, so they are void once the call ends.
func (c *call) view(what string, pointer, length uint32) ([]byte, error) {
	memory := c.instance.Memory()
	region, ok := memory.Read(pointer, length)
	if !ok {
		return nil, guest.Errorf(guest.GuestError, "%s is out of bounds: %d bytes at address %d, in a memory of %d bytes",
			what, length, pointer, memory.Size())
	}
	return region, nil
}

// viewString returns the UTF-16 of an AssemblyScript string, whose length in
// bytes precedes it. A null pointer is the empty string.
func (c *call) viewString(what string, pointer uint32) ([]byte, error) {
	const lengthBytes = 4
	if pointer == 0 {
		return nil, nil
	}
	if pointer < lengthBytes {
		return nil, guest.Errorf(guest.GuestError, "%s is no string: its address is %d", what, pointer)
	}
	header, err := c.view(what, pointer-lengthBytes, lengthBytes)
	if err != nil {
		return nil, err
	}
	length := binary.LittleEndian.Uint32(header)
	units, err := c.view(what, pointer, length)
	if err == nil && length%2 != 0 {
		return nil, guest.Errorf(guest.GuestError, "%s is no UTF-16 string: it has %d bytes", what, length)
	}
	return units, err
}

// readText returns as much of an AssemblyScript string as a log could keep.
func (c *call) readText(what string, pointer uint32) (string, error) {
	units, err := c.viewString(what, pointer)
	return string(decodeUTF16(units[:min(len(units), 2*guest.MaxLogBytes)])), err
}

// decodeUTF16 converts little-endian UTF-16 to UTF-8. A lone surrogate becomes U+FFFD.
func decodeUTF16(units []byte) []byte {
	text := make([]byte, 0, len(units)/2)
	for ; len(units) >= 2; units = units[2:] {
		r := rune(binary.LittleEndian.Uint16(units))
		if utf16.IsSurrogate(r) && len(units) >= 4 {
			if pair := utf16.DecodeRune(r, rune(binary.LittleEndian.Uint16(units[2:]))); pair != utf8.RuneError {
				r, units = pair, units[2:]
			}
		}
		text = utf8.AppendRune(text, r)
	}
	return text
}

// utf16Bytes returns how many bytes encodeUTF16 writes for text.
func utf16Bytes(text []byte) uint32 {
	var units int
	for _, r := range string(text) {
		units += utf16.RuneLen(r)
	}
	return uint32(2 * units)
}

// encodeUTF16 writes text straight into a guest's memory, as little-endian UTF-16.
func encodeUTF16(target, text []byte) {
	target = target[:0]
	for _, r := range string(text) {
		if utf16.RuneLen(r) == 2 {
			var high rune
			high, r = utf16.EncodeRune(r)
			target = binary.LittleEndian.AppendUint16(target, uint16(high))
		}
		target = binary.LittleEndian.AppendUint16(target, uint16(r))
	}
}
