package jslib

import (
	"strings"

	"github.com/dop251/goja"
	whatwg "github.com/nlnwa/whatwg-url/url"
)

// webURL is the state of a URL object.
type webURL struct {
	parsed *whatwg.Url
	// params and its object exist once the guest has asked for searchParams.
	params       *searchParams
	paramsObject *goja.Object
}

// parseURL reads the arguments (url, base).
func parseURL(call goja.FunctionCall) (*whatwg.Url, error) {
	text := call.Argument(0).String()
	if goja.IsUndefined(call.Argument(1)) {
		return whatwg.Parse(text)
	}
	base, err := whatwg.Parse(call.Argument(1).String())
	if err != nil {
		return nil, err
	}
	return base.Parse(text)
}

func (r realm) urlClass(searchParamsClass goja.Value) goja.Value {
	mustParse := func(call goja.FunctionCall) *whatwg.Url {
		parsed, err := parseURL(call)
		if err != nil {
			panic(r.typeError("Invalid URL: %.200q", call.Argument(0).String()))
		}
		return parsed
	}
	c := newClass(r, "URL", func(call goja.FunctionCall) *webURL { return &webURL{parsed: mustParse(call)} })
	addURLParts(c)

	href := func(u *webURL) goja.Value { return r.ToValue(u.parsed.Href(false)) }
	c.accessor("href", href, func(u *webURL, text string) {
		u.parsed = mustParse(goja.FunctionCall{Arguments: []goja.Value{r.ToValue(text)}})
		u.refreshParams()
	})
	for _, name := range []string{"toString", "toJSON"} {
		c.method(name, 0, func(u *webURL, _ goja.FunctionCall) goja.Value { return href(u) })
	}
	c.accessor("origin", func(u *webURL) goja.Value { return r.ToValue(originOf(u.parsed)) }, nil)
	c.accessor("searchParams", func(u *webURL) goja.Value {
		if u.params == nil {
			u.params, u.paramsObject = &searchParams{owner: u}, r.CreateObject(prototypeOf(r, searchParamsClass))
			attach(r, u.paramsObject, u.params)
			u.refreshParams()
		}
		return u.paramsObject
	}, nil)

	Define(c.constructor, "canParse", r.named("canParse", func(call goja.FunctionCall) goja.Value {
		_, err := parseURL(call)
		return r.ToValue(err == nil)
	}))
	Define(c.constructor, "parse", r.named("parse", func(call goja.FunctionCall) goja.Value {
		parsed, err := parseURL(call)
		if err != nil {
			return goja.Null()
		}
		instance := r.CreateObject(c.prototype)
		attach(r, instance, &webURL{parsed: parsed})
		return instance
	}))
	return c.constructor
}

func addURLParts(c class[webURL]) {
	part := func(name string, get func(*whatwg.Url) string, set func(*whatwg.Url, string)) {
		c.accessor(name, func(u *webURL) goja.Value { return c.realm.ToValue(get(u.parsed)) }, func(u *webURL, text string) {
			set(u.parsed, text)
			u.refreshParams()
		})
	}
	part("protocol", (*whatwg.Url).Protocol, (*whatwg.Url).SetProtocol)
	part("username", (*whatwg.Url).Username, (*whatwg.Url).SetUsername)
	part("password", (*whatwg.Url).Password, (*whatwg.Url).SetPassword)
	part("host", (*whatwg.Url).Host, (*whatwg.Url).SetHost)
	part("hostname", (*whatwg.Url).Hostname, (*whatwg.Url).SetHostname)
	part("port", (*whatwg.Url).Port, (*whatwg.Url).SetPort)
	part("pathname", (*whatwg.Url).Pathname, (*whatwg.Url).SetPathname)
	part("search", (*whatwg.Url).Search, (*whatwg.Url).SetSearch)
	part("hash", (*whatwg.Url).Hash, (*whatwg.Url).SetHash)
}

func (u *webURL) refreshParams() {
	if u.params != nil {
		u.params.pairs = parseQuery(u.parsed.Search())
	}
}

func originOf(parsed *whatwg.Url) string {
	if parsed.Scheme() == "blob" {
		if inner, err := whatwg.Parse(parsed.Pathname()); err == nil && strings.HasPrefix(inner.Scheme(), "http") {
			parsed = inner
		}
	}
	if !parsed.IsSpecialScheme() || parsed.Scheme() == "file" {
		return "null"
	}
	return parsed.Protocol() + "//" + parsed.Host()
}
