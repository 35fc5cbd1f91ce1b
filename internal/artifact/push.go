package artifact

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/opencontainers/image-spec/specs-go"
	ocispec "github.com/opencontainers/image-spec/specs-go/v1"
	"oras.land/oras-go/v2/content"
	"oras.land/oras-go/v2/registry/remote"
	"oras.land/oras-go/v2/registry/remote/auth"
	"oras.land/oras-go/v2/registry/remote/errcode"

	"davit.dev/davit/internal/sandbox/guest"
)

// Push stores a module under the reference's tag, and returns the digest of its
// manifest. It sends only what is missing, since a registry may refuse any
// write to a tag that exists. A tag that holds the module keeps its manifest.
func (r Remote) Push(ctx context.Context, module []byte) (manifest string, err error) {
	layer := content.NewDescriptorFromBytes(layerType, module)
	layer.Annotations = map[string]string{ocispec.AnnotationTitle: "module.wasm"}
	config := fmt.Appendf(nil, `{"architecture":"wasm","os":"wasip1","layerDigests":[%q]}`, layer.Digest)
	described := ocispec.Manifest{
		Versioned: specs.Versioned{SchemaVersion: 2}, MediaType: ocispec.MediaTypeImageManifest,
		Config: content.NewDescriptorFromBytes(configType, config), Layers: []ocispec.Descriptor{layer},
	}
	err = r.visit(ctx, "pushing", func(ctx context.Context, repository *remote.Repository) error {
		ctx = auth.AppendRepositoryScope(ctx, repository.Reference, auth.ActionPull, auth.ActionPush)
		// The blob may be gone from under its tag.
		if err := pushBlob(ctx, repository, layer, module); err != nil {
			return err
		}
		manifest, err = r.tag(ctx, repository, described, config)
		return err
	})
	return manifest, err
}

// tag makes the reference's tag name the one layer of a manifest, and returns the digest of the manifest that does.
func (r Remote) tag(ctx context.Context, repository *remote.Repository, manifest ocispec.Manifest, config []byte) (string, error) {
	module := manifest.Layers[0].Digest.String()
	if tagged, err := r.resolve(ctx, repository); err == nil && tagged.Digest == module {
		return tagged.Manifest, nil
	}
	if err := pushBlob(ctx, repository, manifest.Config, config); err != nil {
		return "", err
	}
	text, _ := json.Marshal(manifest) // A manifest always encodes.
	failure := repository.PushReference(ctx, content.NewDescriptorFromBytes(manifest.MediaType, text),
		bytes.NewReader(text), repository.Reference.ReferenceOrDefault())
	refusal, refused := errors.AsType[*errcode.ErrorResponse](failure)
	if !refused {
		return Digest(text), failure
	}
	// Registries differ in how they refuse a tag that exists, and another push may have come first.
	tagged, err := r.resolve(ctx, repository)
	if err == nil && tagged.Digest == module {
		return tagged.Manifest, nil
	}
	if _, noModule := errors.AsType[*guest.BuildError](err); (err == nil || noModule) && refusal.StatusCode < 500 {
		return "", fmt.Errorf("%w; the tag holds something else, so if it may not move, delete it or use a new tag", failure)
	}
	return "", failure
}

func pushBlob(ctx context.Context, repository *remote.Repository, descriptor ocispec.Descriptor, blob []byte) error {
	if exists, err := repository.Blobs().Exists(ctx, descriptor); exists || err != nil {
		return err
	}
	return repository.Blobs().Push(ctx, descriptor, bytes.NewReader(blob))
}
