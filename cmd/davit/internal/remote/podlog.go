package remote

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

// podLog reads a Function's lines from one runner pod. Each read goes on where the last one ended.
type podLog struct {
	pods          corev1client.PodInterface
	pod, function string
	// cursor is the node's timestamp of the last line read.
	cursor time.Time
}

func (l *podLog) read(ctx context.Context, follow bool, emit func(Line)) error {
	options := &corev1.PodLogOptions{Container: names.RunnerContainer, Follow: follow, Timestamps: true}
	if !l.cursor.IsZero() {
		options.SinceTime = &metav1.Time{Time: l.cursor}
	}
	stream, err := l.pods.GetLogs(l.pod, options).Stream(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = stream.Close() }()
	return l.scan(stream, emit)
}

func (l *podLog) scan(stream io.Reader, emit func(Line)) error {
	// SinceTime counts whole seconds, so a stream starts with lines that were seen.
	seen := l.cursor
	for reader := bufio.NewReader(stream); ; {
		// A line without its end is left for the next read.
		text, err := reader.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		stamp, text, _ := bytes.Cut(text, []byte(" "))
		at, err := time.Parse(time.RFC3339Nano, string(stamp))
		if err != nil || !at.After(seen) {
			continue
		}
		l.cursor = at
		var record struct {
			Msg, Level, Function, Text, Execution, Reason string
			RequestID                                     string `json:"request_id"`
			Suppressed                                    int
			TraceID                                       string `json:"trace_id"`
		}
		if json.Unmarshal(text, &record) != nil || record.Function != l.function {
			continue
		}
		if record.Msg == names.GuestLogMessage || record.Msg == names.FailureLogMessage {
			emit(Line{
				Time: at, Pod: l.pod, Execution: record.Execution, TraceID: record.TraceID,
				RequestID: record.RequestID, Reason: record.Reason, Suppressed: record.Suppressed,
				LogLine: v1alpha1.LogLine{Level: strings.ToLower(record.Level), Message: record.Text},
			})
		}
	}
}
