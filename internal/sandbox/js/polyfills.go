package js

import "github.com/dop251/goja"

func polyfillsFor(string) ([]*goja.Program, error) { return nil, nil }
