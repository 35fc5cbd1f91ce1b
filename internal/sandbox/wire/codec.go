package wire

import (
	"encoding/binary"

	"davit.dev/davit/internal/sandbox/guest"
)

// MaxEntries bounds each map and list of a message. An entry takes two bytes
// on the wire and far more in memory, so the frame's bound is not enough.
const MaxEntries = 1024

// codec appends fields to data, or takes them from its front.
type codec struct {
	data      []byte
	decoding  bool
	malformed bool
}

func number[T ~uint8 | ~uint32 | ~uint64 | ~int | ~int64](c *codec, field *T) {
	if !c.decoding {
		c.data = binary.AppendUvarint(c.data, uint64(*field))
		return
	}
	value, size := binary.Uvarint(c.data)
	if size <= 0 || uint64(T(value)) != value {
		c.malformed = true
		return
	}
	*field, c.data = T(value), c.data[size:]
}

func text[T ~string](c *codec, field *T) {
	if c.decoding {
		*field = T(c.take())
		return
	}
	c.data = append(binary.AppendUvarint(c.data, uint64(len(*field))), *field...)
}

// bytes decodes to a part of the frame, without a copy.
func (c *codec) bytes(field *[]byte) {
	if c.decoding {
		*field = c.take()
		return
	}
	c.data = append(binary.AppendUvarint(c.data, uint64(len(*field))), *field...)
}

func (c *codec) take() []byte {
	var size uint64
	number(c, &size)
	if size > uint64(len(c.data)) {
		c.malformed = true
	}
	if c.malformed || size == 0 {
		return nil
	}
	taken := c.data[:size:size]
	c.data = c.data[size:]
	return taken
}

// count writes a collection's length, or returns the length that it reads.
func (c *codec) count(length int) int {
	number(c, &length)
	if c.decoding && (length < 0 || length > MaxEntries) {
		c.malformed = true
		return 0
	}
	return length
}

func (c *codec) pairs(field *map[string]string) {
	count := c.count(len(*field))
	if !c.decoding {
		for key, value := range *field {
			text(c, &key)
			text(c, &value)
		}
		return
	}
	if count > 0 {
		*field = make(map[string]string, count)
	}
	for range count {
		var key, value string
		text(c, &key)
		text(c, &value)
		(*field)[key] = value
	}
}

func (c *codec) list(field *[]string) {
	if count := c.count(len(*field)); c.decoding && count > 0 {
		*field = make([]string, count)
	}
	for i := range *field {
		text(c, &(*field)[i])
	}
}

func (c *codec) body(field *guest.Body) {
	number(c, &field.Type)
	c.bytes(&field.Data)
}

func (c *codec) failure(field **guest.Error) {
	var present uint8
	if *field != nil {
		present = 1
	}
	if number(c, &present); present == 0 {
		return
	}
	if c.decoding {
		*field = new(guest.Error)
	}
	text(c, &(*field).Reason)
	text(c, &(*field).Message)
}
