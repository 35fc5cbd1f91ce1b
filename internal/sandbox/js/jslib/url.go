package jslib

import (
	"github.com/dop251/goja"

	"davit.dev/davit/internal/formurl"
	"davit.dev/davit/internal/weburl"
)

// webURL is the state of a URL object.
type webURL struct {
	parsed *weburl.URL
	// params and its object exist once the guest has asked for searchParams.
	params       *searchParams
	paramsObject *goja.Object
}

// current returns the URL with the latest changes to its searchParams. Writing
// the query at each change would make a loop that appends take quadratic time.
func (u *webURL) current() *weburl.URL {
	if u.params != nil && u.params.changed {
		u.parsed.SetSearch(formurl.Encode(u.params.pairs))
		u.params.changed = false
	}
	return u.parsed
}

func (u *webURL) refreshParams() {
	if u.params != nil {
		*u.params = searchParams{pairs: parseQuery(u.parsed.Search())}
	}
}

// parseURL reads the arguments (url, base). If they make no URL, it returns the error to throw.
func (r realm) parseURL(name string, call goja.FunctionCall) (*weburl.URL, *goja.Object) {
	r.require(name, call, 1)
	text := r.text(call.Argument(0))
	var base *weburl.URL
	var err error
	if !goja.IsUndefined(call.Argument(1)) {
		baseText := r.text(call.Argument(1))
		if base, err = weburl.Parse(baseText, nil); err != nil {
			return nil, r.invalidURL("Invalid URL: the base %.200q", baseText)
		}
	}
	parsed, err := weburl.Parse(text, base)
	if err != nil {
		return nil, r.invalidURL("Invalid URL: %.200q", text)
	}
	return parsed, nil
}

func (r realm) invalidURL(format, text string) *goja.Object {
	thrown := r.typeError(format, text)
	Define(thrown, "code", r.ToValue("ERR_INVALID_URL")) // which code written for Node looks for
	return thrown
}

func (r realm) urlClass(searchParamsClass goja.Value) goja.Value {
	mustParse := func(call goja.FunctionCall) *weburl.URL {
		parsed, thrown := r.parseURL("URL", call)
		if thrown != nil {
			panic(thrown)
		}
		return parsed
	}
	c := newClass(r, "URL", func(call goja.FunctionCall) *webURL { return &webURL{parsed: mustParse(call)} })

	href := func(u *webURL) goja.Value { return r.ToValue(u.current().Href(false)) }
	c.accessor("href", href, func(u *webURL, text string) {
		u.parsed = mustParse(goja.FunctionCall{Arguments: []goja.Value{r.ToValue(text)}})
		u.refreshParams()
	})
	c.accessor("origin", func(u *webURL) goja.Value { return r.ToValue(weburl.Origin(u.parsed)) }, nil)
	addURLParts(c)
	c.accessor("searchParams", func(u *webURL) goja.Value {
		if u.params == nil {
			u.params, u.paramsObject = &searchParams{}, r.CreateObject(prototypeOf(r, searchParamsClass))
			attach(r, u.paramsObject, u.params)
			u.refreshParams()
		}
		return u.paramsObject
	}, nil)
	for _, name := range []string{"toString", "toJSON"} {
		c.method(name, 0, func(u *webURL, _ goja.FunctionCall) goja.Value { return href(u) })
	}

	Define(c.constructor, "canParse", r.named("canParse", func(call goja.FunctionCall) goja.Value {
		parsed, _ := r.parseURL("URL.canParse", call)
		return r.ToValue(parsed != nil)
	}))
	Define(c.constructor, "parse", r.named("parse", func(call goja.FunctionCall) goja.Value {
		parsed, _ := r.parseURL("URL.parse", call)
		if parsed == nil {
			return goja.Null()
		}
		instance := r.CreateObject(c.prototype)
		attach(r, instance, &webURL{parsed: parsed})
		return instance
	}))
	return c.constructor
}

func addURLParts(c class[webURL]) {
	part := func(name string, get func(*weburl.URL) string, set func(*weburl.URL, string)) {
		c.accessor(name, func(u *webURL) goja.Value { return c.realm.ToValue(get(u.current())) }, func(u *webURL, text string) {
			if set(u.current(), text); name == "search" {
				u.refreshParams()
			}
		})
	}
	part("protocol", (*weburl.URL).Protocol, (*weburl.URL).SetProtocol)
	part("username", (*weburl.URL).Username, (*weburl.URL).SetUsername)
	part("password", (*weburl.URL).Password, (*weburl.URL).SetPassword)
	part("host", (*weburl.URL).Host, (*weburl.URL).SetHost)
	part("hostname", (*weburl.URL).Hostname, (*weburl.URL).SetHostname)
	part("port", (*weburl.URL).Port, (*weburl.URL).SetPort)
	part("pathname", (*weburl.URL).Pathname, (*weburl.URL).SetPathname)
	part("search", (*weburl.URL).Search, (*weburl.URL).SetSearch)
	part("hash", (*weburl.URL).Hash, (*weburl.URL).SetHash)
}
