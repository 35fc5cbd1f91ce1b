// Package typings holds the TypeScript declarations of what JavaScript guests can use.
package typings

import "embed"

// Files holds the declarations, and a tsconfig.json that checks the sources
// beside it against them.
//
//go:embed *.d.ts tsconfig.json
var Files embed.FS
