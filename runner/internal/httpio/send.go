package httpio

import (
	"net/http"
	"slices"
	"strconv"
	"time"
)

const (
	// sendTimeout bounds how long a caller that does not read holds a large response.
	sendTimeout = time.Minute
	// measuredBody is the size up to which net/http adds Content-Length itself, and without allocating.
	measuredBody = 2 << 10
)

var jsonContentType = []string{"application/json"}

// transfer is a large response that is being written.
type transfer struct {
	account string
	size    int64
	control *http.ResponseController
}

// SendJSON answers with a JSON text.
func (a Account) SendJSON(w http.ResponseWriter, status int, text []byte) {
	w.Header()["Content-Type"] = jsonContentType
	a.Send(w, status, text)
}

// Send answers with body. A guest has run for it, so it is never refused: past
// the budget, the slowest readers of the greediest Account are cut off instead.
func (a Account) Send(w http.ResponseWriter, status int, body []byte) {
	if len(body) > smallBody {
		sending := &transfer{account: a.name, size: int64(len(body)), control: http.NewResponseController(w)}
		sending.endBy(time.Now().Add(sendTimeout))
		a.bodies.begin(sending)
		defer a.bodies.finish(sending)
	}
	write(w, status, body)
}

func write(w http.ResponseWriter, status int, body []byte) {
	if len(body) > measuredBody {
		w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	}
	w.WriteHeader(status)
	_, _ = w.Write(body) // a caller that left needs no answer
}

func (t *transfer) endBy(deadline time.Time) {
	_ = t.control.SetWriteDeadline(deadline) // only writers without a connection lack deadlines, and they never block
}

func (b *Bodies) begin(sending *transfer) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.transfers = append(b.transfers, sending)
	b.responses.add(sending.account, sending.size)
	for b.responses.total > b.responses.budget && len(b.transfers) > 1 {
		greediest := largest(b.responses.held)
		oldest := b.transfers[slices.IndexFunc(b.transfers, func(t *transfer) bool { return t.account == greediest })]
		oldest.endBy(time.Now())
		b.forget(oldest)
	}
}

func (b *Bodies) finish(sent *transfer) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.forget(sent)
}

func (b *Bodies) forget(t *transfer) {
	if i := slices.Index(b.transfers, t); i >= 0 {
		b.transfers = slices.Delete(b.transfers, i, i+1)
		b.responses.add(t.account, -t.size)
	}
}
