package terminal

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	// frameTime is also how long the line stays hidden at first, so that quick work shows none.
	frameTime = 200 * time.Millisecond
	frames    = `|/-\`
	eraseLine = "\r\x1b[K"
)

// Progress is one line that says what a command is waiting for.
type Progress struct {
	screen io.Writer
	width  int
	stop   chan struct{}

	mu    sync.Mutex
	text  string
	drawn bool
}

// NewProgress returns a Progress that shows itself only if file is a terminal. Stop it after use.
func NewProgress(file *os.File, text string) *Progress {
	p := &Progress{screen: file, stop: make(chan struct{}), text: text}
	if p.width, _, _ = term.GetSize(int(file.Fd())); p.width > 0 && os.Getenv("TERM") != "dumb" {
		go p.animate()
	}
	return p
}

func (p *Progress) animate() {
	ticker := time.NewTicker(frameTime)
	defer ticker.Stop()
	for began := time.Now(); ; {
		select {
		case <-p.stop:
			return
		case <-ticker.C:
			p.draw(time.Since(began))
		}
	}
}

func (p *Progress) draw(elapsed time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.text == "" {
		return
	}
	text := strings.Join(strings.Fields(Escape(p.text)), " ")
	line := fmt.Sprintf("%c %s %s", frames[int(elapsed/frameTime)%len(frames)], elapsed.Truncate(time.Second), text)
	// A line that wraps cannot be erased.
	_, _ = fmt.Fprintf(p.screen, "%s%.*s", eraseLine, p.width-1, line)
	p.drawn = true
}

// Set replaces the line's text.
func (p *Progress) Set(text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.text = text
}

// Stop removes the line for good.
func (p *Progress) Stop() {
	close(p.stop)
	defer p.hide()()
	p.text = ""
}

// hide keeps the line off the screen until its result is called.
func (p *Progress) hide() (release func()) {
	p.mu.Lock()
	if p.drawn {
		_, _ = io.WriteString(p.screen, eraseLine)
		p.drawn = false
	}
	return p.mu.Unlock
}

// Writer returns a writer whose text never lands on the line.
func (p *Progress) Writer(w io.Writer) io.Writer { return aside{p, w.Write} }

// Reader returns a reader at which a user can type undisturbed.
func (p *Progress) Reader(r io.Reader) io.Reader { return aside{p, r.Read} }

// aside reads or writes while the line is hidden.
type aside struct {
	progress *Progress
	transfer func([]byte) (int, error)
}

func (a aside) Read(data []byte) (int, error) { return a.Write(data) }

func (a aside) Write(data []byte) (int, error) {
	defer a.progress.hide()()
	return a.transfer(data)
}
