// Package restapi serves projectNIL's REST API as a view of the custom resources.
// It reads live objects, so a read after a write sees that write.
package restapi

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/utils/lru"

	"davit.dev/davit/internal/sandbox/plainjson"
	"davit.dev/davit/internal/strictjson"
	"davit.dev/davit/runner/internal/auth"
	"davit.dev/davit/runner/internal/call"
	"davit.dev/davit/runner/internal/httpio"
	"davit.dev/davit/runner/internal/kube"
)

const (
	functions  = "functions"
	executions = "executions"
)

type api struct {
	client *kube.Client
	gate   *auth.Gate
	bodies httpio.Account
	caller *call.Caller
	// knownNames maps UIDs to object names.
	knownNames *lru.Cache
	// naming makes one step of checking a Function's name and taking it.
	naming sync.Mutex
}

// operation is one method of a route. A nil result has no body.
type operation struct {
	verb, resource string
	status         int
	handle         func(*http.Request) (any, error)
}

// New returns the handler of /functions and /executions.
func New(client *kube.Client, gate *auth.Gate, bodies *httpio.Bodies, caller *call.Caller) http.Handler {
	a := &api{client: client, gate: gate, bodies: bodies.For("/functions"), caller: caller, knownNames: lru.New(keptNames)}
	mux := http.NewServeMux()
	for pattern, methods := range map[string]map[string]operation{
		"/functions": {
			http.MethodGet:  {"list", functions, http.StatusOK, a.listFunctions},
			http.MethodPost: {"create", functions, http.StatusCreated, a.createFunction},
		},
		"/functions/{id}": {
			http.MethodGet:    {"get", functions, http.StatusOK, a.getFunction},
			http.MethodPut:    {"update", functions, http.StatusOK, a.updateFunction},
			http.MethodDelete: {"delete", functions, http.StatusNoContent, a.deleteFunction},
		},
		"/functions/{id}/execute":    {http.MethodPost: {"create", executions, http.StatusOK, a.execute}},
		"/functions/{id}/executions": {http.MethodGet: {"list", executions, http.StatusOK, a.listExecutions}},
		"/executions/{id}":           {http.MethodGet: {"get", executions, http.StatusOK, a.getExecution}},
	} {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			if refusal := a.serve(w, r, methods); refusal != nil {
				refuse(w, refusal)
			}
		})
	}
	mux.HandleFunc("/", noSuchRoute)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// The mux would redirect, and so send a DELETE on to an object that its path does not name.
		if path.Clean(r.URL.Path) != r.URL.Path {
			noSuchRoute(w, r)
			return
		}
		mux.ServeHTTP(w, r)
	})
}

func noSuchRoute(w http.ResponseWriter, _ *http.Request) {
	refuse(w, httpio.NotFound("there is no such route"))
}

func (a *api) serve(w http.ResponseWriter, r *http.Request, methods map[string]operation) *httpio.Refusal {
	op, found := methods[r.Method]
	if !found {
		return httpio.WrongMethod(w, r, strings.Join(slices.Sorted(maps.Keys(methods)), ", "))
	}
	if refusal := a.gate.Check(r, auth.Permission{Verb: op.verb, Resource: op.resource}); refusal != nil {
		return refusal
	}
	result, err := op.handle(r)
	switch {
	case err != nil:
		return refusalFor(err)
	case result == nil:
		w.WriteHeader(op.status)
	default:
		if outcome, ran := result.(executionOutcome); ran && outcome.requestID != "" {
			w.Header().Set(httpio.RequestIDHeader, outcome.requestID)
		}
		a.bodies.SendJSON(w, op.status, plainjson.Marshal(result))
	}
	return nil
}

// decode reads a JSON body, which may be absent.
func (a *api) decode(r *http.Request, into any) error {
	body, refusal := a.bodies.ReadText(r)
	if refusal != nil {
		return refusal
	}
	defer a.bodies.Release(body)
	if len(body) == 0 {
		return nil
	}
	switch err := json.Unmarshal(body, into); {
	case err == nil:
		return nil
	case strings.HasSuffix(err.Error(), "exceeded max depth"): // the error has no type of its own
		return tooDeep()
	default:
		return httpio.BadRequest("Malformed JSON request: %v", strictjson.Explain(err))
	}
}

func refusalFor(err error) *httpio.Refusal {
	if refusal, ok := errors.AsType[*httpio.Refusal](err); ok {
		return refusal
	}
	status := http.StatusServiceUnavailable
	switch {
	case apierrors.IsInvalid(err), apierrors.IsBadRequest(err):
		status = http.StatusBadRequest
	case apierrors.IsForbidden(err):
		status = http.StatusForbidden
	case apierrors.IsNotFound(err):
		status = http.StatusNotFound
	case apierrors.IsAlreadyExists(err), apierrors.IsConflict(err):
		status = http.StatusConflict
	case isTooLargeToStore(err):
		return httpio.BadRequest("The request is too large to store, since Kubernetes writes each <, > and & as six bytes; " +
			"send large input to the Function's /invoke route, or apply a Function with sourceFrom for large code")
	}
	// The API server quotes the values that it refuses, whatever their size.
	return &httpio.Refusal{Status: status, Message: fmt.Sprintf("%.1024s", err)}
}

// isTooLargeToStore also knows the refusals of etcd and of its client, which arrive as plain server errors.
func isTooLargeToStore(err error) bool {
	return apierrors.IsRequestEntityTooLargeError(err) ||
		strings.Contains(err.Error(), "request is too large") || strings.Contains(err.Error(), "message larger than max")
}

func refuse(w http.ResponseWriter, refusal *httpio.Refusal) {
	refusal.Send(w, "application/json", errorView{
		Timestamp: time.Now().UTC().Format(time.RFC3339), Status: refusal.Status,
		Error: http.StatusText(refusal.Status), Message: refusal.Message,
	})
}
