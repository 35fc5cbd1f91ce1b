package artifact

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/opencontainers/go-digest"
	ocispec "github.com/opencontainers/image-spec/specs-go/v1"
	"oras.land/oras-go/v2/content"
	"oras.land/oras-go/v2/registry/remote"

	"davit.dev/davit/internal/sandbox/guest"
)

// The Wasm OCI artifact layout.
const (
	configType     = "application/vnd.wasm.config.v0+json"
	layerType      = "application/wasm"
	olderLayerType = "application/vnd.wasm.content.layer.v1+wasm"
)

const maxManifestBytes = 256 << 10

// Pull returns the module that the reference names, and the digest of its
// manifest. Something there that is no module is a *guest.BuildError.
func (r Remote) Pull(ctx context.Context) (module []byte, manifest string, err error) {
	err = r.visit(ctx, "pulling", func(ctx context.Context, repository *remote.Repository) error {
		layer, err := r.resolve(ctx, repository)
		if err != nil {
			return err
		}
		manifest = layer.Manifest
		module, err = fetchModule(ctx, repository, layer)
		return err
	})
	return module, manifest, err
}

// resolve describes the module that the reference names.
func (r Remote) resolve(ctx context.Context, repository *remote.Repository) (Info, error) {
	found, body, err := repository.FetchReference(ctx, repository.Reference.ReferenceOrDefault())
	if err != nil {
		return Info{}, err
	}
	defer func() { _ = body.Close() }()
	if found.Size > maxManifestBytes {
		return Info{}, r.notAModule("its manifest is larger than %d KiB", maxManifestBytes>>10)
	}
	text, err := content.ReadAll(body, found)
	if err != nil {
		return Info{}, err
	}
	return r.moduleLayer(text)
}

func (r Remote) moduleLayer(text []byte) (Info, error) {
	var manifest ocispec.Manifest
	if err := json.Unmarshal(text, &manifest); err != nil {
		return Info{}, r.notAModule("its manifest is malformed")
	}
	if len(manifest.Layers) != 1 {
		return Info{}, r.notAModule("it has %d layers, not one", len(manifest.Layers))
	}
	switch layer := manifest.Layers[0]; {
	case layer.MediaType != layerType && layer.MediaType != olderLayerType:
		return Info{}, r.notAModule("its layer is %.100q, not %s", layer.MediaType, layerType)
	case layer.Size < 0 || !digestPattern.MatchString(string(layer.Digest)):
		return Info{}, r.notAModule("its layer lacks a size or a SHA-256 digest")
	case layer.Size > guest.MaxModuleBytes:
		return Info{}, guest.BuildErrorf("%s is larger than the module limit of %d MiB; make it smaller",
			r.Reference, guest.MaxModuleBytes>>20)
	default:
		return Info{Digest: string(layer.Digest), Size: layer.Size, Manifest: Digest(text)}, nil
	}
}

func (r Remote) notAModule(format string, args ...any) error {
	return guest.BuildErrorf("%s is not a Wasm OCI artifact: %s; publish the module with davit push",
		r.Reference, fmt.Sprintf(format, args...))
}

// Open returns the module of that digest and size from the reference's repository.
func (r Remote) Open(ctx context.Context, info Info) (module []byte, err error) {
	if err := info.validate(); err != nil {
		return nil, err
	}
	err = r.visit(ctx, "pulling", func(ctx context.Context, repository *remote.Repository) error {
		module, err = fetchModule(ctx, repository, info)
		return err
	})
	return module, err
}

// Find says why Open would not get the module of a digest, as far as that shows without a download.
func (r Remote) Find(ctx context.Context, module string) error {
	return r.visit(ctx, "looking for", func(ctx context.Context, repository *remote.Repository) error {
		_, err := repository.Blobs().Resolve(ctx, module)
		return err
	})
}

func fetchModule(ctx context.Context, repository *remote.Repository, info Info) ([]byte, error) {
	body, err := repository.Blobs().Fetch(ctx, ocispec.Descriptor{Digest: digest.Digest(info.Digest), Size: info.Size})
	if err != nil {
		return nil, err
	}
	defer func() { _ = body.Close() }()
	return readVerified(body, info)
}
