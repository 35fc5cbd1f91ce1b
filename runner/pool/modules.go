package pool

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/singleflight"

	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
)

const maxModules = 1024

// moduleCache builds each distinct source once.
type moduleCache struct {
	open     context.Context
	built    *lru.Cache[string, module]
	building singleflight.Group
}

type module struct {
	digest string
	code   *sandbox.Code
}

func newModuleCache(open context.Context) *moduleCache {
	built, _ := lru.New[string, module](maxModules) // fails only for a size below one
	return &moduleCache{open: open, built: built}
}

func (c *moduleCache) get(ctx context.Context, source string) (module, *Error) {
	if source == "" {
		return module{}, fromGuest(guest.AsError(errNoSource))
	}
	if found, ok := c.built.Get(source); ok {
		return found, nil
	}
	select {
	case <-ctx.Done():
		return module{}, newError(ErrCanceled, "the job was canceled: "+context.Cause(ctx).Error())
	case outcome := <-c.building.DoChan(source, func() (any, error) { return c.build(source) }):
		if outcome.Err != nil {
			return module{}, c.explain(outcome.Err)
		}
		return outcome.Val.(module), nil
	}
}

func (c *moduleCache) build(source string) (module, error) {
	built, err := sandbox.Build(c.open, sandbox.JavaScript, "main.js", []byte(source))
	if err != nil {
		return module{}, err
	}
	digest := fmt.Sprintf("sha256:%x", sha256.Sum256(built.Bytes))
	made := module{digest: digest, code: sandbox.NewCode(built.ABI, digest, func(context.Context) ([]byte, error) {
		return built.Bytes, nil
	})}
	c.built.Add(source, made)
	return made, nil
}

func (c *moduleCache) explain(err error) *Error {
	if fault, ok := errors.AsType[*guest.BuildError](err); ok {
		return fromGuest(guest.AsError(fault))
	}
	if c.open.Err() != nil {
		return newError(ErrCanceled, "the job was canceled: the pool was closed")
	}
	return newError(ErrWorkerUnavailable, err.Error())
}
