package wire

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

const (
	// A frame is a little-endian 32-bit length, a kind, and that many bytes.
	headerBytes = 5
	bufferBytes = 64 << 10
)

// ErrMalformed marks a frame that no honest peer sends.
var ErrMalformed = errors.New("malformed frame")

// Reader decodes frames from a peer that it does not trust.
type Reader struct {
	source   *bufio.Reader
	maxFrame int
	codec    codec
}

// NewReader returns a Reader that refuses frames past maxFrame bytes.
func NewReader(source io.Reader, maxFrame int) *Reader {
	return &Reader{source: bufio.NewReaderSize(source, bufferBytes), maxFrame: maxFrame}
}

// Read returns the next message, which shares no memory with any other.
func (r *Reader) Read() (Message, error) {
	header, err := r.source.Peek(headerBytes)
	if err != nil {
		return nil, err
	}
	size, message := binary.LittleEndian.Uint32(header), newMessage(kind(header[4]))
	if message == nil {
		return nil, fmt.Errorf("%w: unknown kind %d", ErrMalformed, header[4])
	}
	if int64(size) > int64(r.maxFrame) {
		return nil, fmt.Errorf("%w: %d bytes, past the limit of %d", ErrMalformed, size, r.maxFrame)
	}
	_, _ = r.source.Discard(headerBytes) // cannot fail after Peek
	frame := make([]byte, size)
	if _, err := io.ReadFull(r.source, frame); err != nil {
		return nil, err
	}
	r.codec = codec{data: frame, decoding: true}
	message.fields(&r.codec)
	malformed := r.codec.malformed || len(r.codec.data) > 0
	r.codec.data = nil
	if malformed {
		return nil, fmt.Errorf("%w: bad fields in %T", ErrMalformed, message)
	}
	return message, nil
}

// Writer gathers frames and sends them in one write.
type Writer struct {
	sink  io.Writer
	codec codec
}

// NewWriter returns a Writer that sends to sink.
func NewWriter(sink io.Writer) *Writer {
	return &Writer{sink: sink}
}

// Add encodes a message for the next Flush.
func (w *Writer) Add(message Message) {
	start := len(w.codec.data)
	w.codec.data = append(w.codec.data, 0, 0, 0, 0, byte(message.kind()))
	message.fields(&w.codec)
	binary.LittleEndian.PutUint32(w.codec.data[start:], uint32(len(w.codec.data)-start-headerBytes))
}

// Full reports whether so much is gathered that it should be sent now.
func (w *Writer) Full() bool {
	return len(w.codec.data) >= bufferBytes
}

// Flush sends what was added.
func (w *Writer) Flush() error {
	pending := w.codec.data
	if len(pending) == 0 {
		return nil
	}
	w.codec.data = pending[:0]
	if cap(pending) > 4*bufferBytes {
		w.codec.data = nil // one large frame should not pin its buffer
	}
	_, err := w.sink.Write(pending)
	return err
}

// Send adds a message and flushes.
func (w *Writer) Send(message Message) error {
	w.Add(message)
	return w.Flush()
}
