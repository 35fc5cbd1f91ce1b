package server

import (
	"fmt"
	"net/url"
	"strings"
	"unicode/utf8"
)

// splitInvokePath returns the Function that a URL under /invoke/ names, and the
// rest of its path as the caller wrote it. Dots and escaped slashes in that rest
// are the guest's to interpret, so they never lead to another Function.
func splitInvokePath(target *url.URL) (function, rest string, found bool) {
	root, path, _ := strings.Cut(strings.TrimPrefix(pathAsSent(target), "/"), "/")
	function, _, _ = strings.Cut(path, "/")
	if rest = path[len(function):]; rest == "" {
		rest = "/"
	}
	// Both are parts of a path that has been unescaped before.
	root, _ = url.PathUnescape(root)
	function, _ = url.PathUnescape(function)
	return function, rest, root == strings.Trim(invokePrefix, "/")
}

// pathAsSent escapes only bytes beyond ASCII. URL.EscapedPath would start again
// from the decoded path at the sight of a character such as |, and so lose each %2F.
func pathAsSent(target *url.URL) string {
	if decoded, err := url.PathUnescape(target.RawPath); err != nil || decoded != target.Path {
		return target.EscapedPath()
	}
	var path strings.Builder
	for _, char := range []byte(target.RawPath) {
		if char < utf8.RuneSelf {
			path.WriteByte(char)
		} else {
			fmt.Fprintf(&path, "%%%02X", char)
		}
	}
	return path.String()
}
