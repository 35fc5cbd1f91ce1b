package controllers

import (
	"context"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	toolscache "k8s.io/client-go/tools/cache"
)

// metadataPage is small because an object's annotations can take 256 KiB.
const metadataPage = 8

// newInformer trims metadata page by page. Where an API server cannot stream a
// list, an informer would hold all of it, with everyone's annotations, before it trims.
func newInformer(source toolscache.ListerWatcher, kind runtime.Object, resync time.Duration, indexers toolscache.Indexers,
) toolscache.SharedIndexInformer {
	if _, ok := kind.(*metav1.PartialObjectMetadata); ok {
		whole := toolscache.ToListerWatcherWithContext(source)
		source = &toolscache.ListWatch{
			WatchFuncWithContext: whole.WatchWithContext,
			ListWithContextFunc: func(ctx context.Context, options metav1.ListOptions) (runtime.Object, error) {
				return listTrimmed(ctx, whole, options)
			},
		}
	}
	return toolscache.NewSharedIndexInformer(source, kind, resync, indexers)
}

func listTrimmed(ctx context.Context, source toolscache.ListerWithContext, options metav1.ListOptions) (runtime.Object, error) {
	// An API server ignores the limit of a list at resource version 0.
	options.ResourceVersion, options.ResourceVersionMatch, options.Limit = "", "", metadataPage
	all := &metav1.PartialObjectMetadataList{}
	for {
		listed, err := source.ListWithContext(ctx, options)
		if err != nil {
			return nil, err
		}
		page := listed.(*metav1.PartialObjectMetadataList)
		for i := range page.Items {
			dropBulk(&page.Items[i])
		}
		all.Items, all.ResourceVersion = append(all.Items, page.Items...), page.ResourceVersion
		if options.Continue = page.Continue; options.Continue == "" {
			return all, nil
		}
	}
}
