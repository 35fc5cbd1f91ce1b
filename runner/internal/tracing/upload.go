package tracing

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/url"
	"time"

	tracepb "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/protobuf/proto"

	"davit.dev/davit/internal/otlp"
)

const firstRetry = 100 * time.Millisecond

// uploader posts spans as OTLP over HTTP. OpenTelemetry's own client for this
// would link gRPC into every runner.
type uploader struct {
	collector *otlp.Collector
	logger    *slog.Logger
}

func (uploader) Start(context.Context) error { return nil }
func (uploader) Stop(context.Context) error  { return nil }

// UploadTraces logs a failure, which the SDK would hand to a global handler.
func (u uploader) UploadTraces(ctx context.Context, spans []*tracepb.ResourceSpans) error {
	if err := u.upload(ctx, spans); err != nil {
		u.logger.Warn("dropping spans", "collector", u.collector.URL.Host, "error", err)
	}
	return nil
}

func (u uploader) upload(ctx context.Context, spans []*tracepb.ResourceSpans) error {
	// OTLP keeps TracesData and its export request alike on the wire.
	body, err := proto.Marshal(&tracepb.TracesData{ResourceSpans: spans})
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, u.collector.Timeout)
	defer cancel()
	for pause := firstRetry; ; pause *= 2 {
		again, err := u.post(ctx, body)
		if !again {
			return err
		}
		select {
		case <-time.After(pause + rand.N(pause)):
		case <-ctx.Done():
			return err
		}
	}
}

func (u uploader) post(ctx context.Context, body []byte) (again bool, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, u.collector.URL.String(), bytes.NewReader(body))
	if err != nil {
		return false, err
	}
	request.Header = u.collector.Header.Clone()
	request.Header.Set("Content-Type", "application/x-protobuf")
	// A redirect would take the credentials along.
	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.Do(request)
	if err != nil {
		if withURL, ok := errors.AsType[*url.Error](err); ok {
			err = withURL.Err
		}
		return true, err
	}
	defer func() { _ = response.Body.Close() }()
	_, _ = io.CopyN(io.Discard, response.Body, 4<<10) // so that the connection is used again
	if response.StatusCode/100 == 2 {
		return false, nil
	}
	switch response.StatusCode {
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		again = true
	}
	return again, fmt.Errorf("HTTP status %d", response.StatusCode)
}
