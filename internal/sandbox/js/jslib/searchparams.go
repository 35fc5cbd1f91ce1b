package jslib

import (
	"slices"
	"unicode/utf16"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/formurl"
)

// searchParams is the state of a URLSearchParams object.
type searchParams struct {
	pairs []formurl.Pair
	// changed tells the URL whose query this is, if any, to take over the pairs.
	changed bool
}

func (p *searchParams) update(pairs []formurl.Pair) { p.pairs, p.changed = pairs, true }

func (r realm) searchParamsClass() goja.Value {
	c := newClass(r, "URLSearchParams", func(call goja.FunctionCall) *searchParams {
		return &searchParams{pairs: r.initialPairs(call.Argument(0))}
	})
	addParamReaders(c)
	addParamWriters(c)
	addParamIterators(c)
	return c.constructor
}

// initialPairs reads a query, an iterable of pairs or a record.
func (r realm) initialPairs(source goja.Value) []formurl.Pair {
	object, isObject := source.(*goja.Object)
	if !isObject {
		return parseQuery(r.textOr(source, ""))
	}
	var pairs []formurl.Pair
	if iterator := object.GetSymbol(goja.SymIterator); iterator == nil || !isGiven(iterator) {
		for _, key := range object.Keys() {
			pairs = append(pairs, formurl.Pair{Name: key, Value: r.text(Property(object, key))})
		}
		return pairs
	}
	r.ForOf(object, func(entry goja.Value) bool {
		var items []string
		r.ForOf(entry, func(item goja.Value) bool {
			items = append(items, r.text(item))
			return len(items) <= 2
		})
		if len(items) != 2 || goja.IsString(entry) {
			panic(r.typeError("invalid URLSearchParams entry: expected [name, value]"))
		}
		pairs = append(pairs, formurl.Pair{Name: items[0], Value: items[1]})
		return true
	})
	return pairs
}

func (r realm) pairOf(call goja.FunctionCall) formurl.Pair {
	return formurl.Pair{Name: r.text(call.Argument(0)), Value: r.text(call.Argument(1))}
}

func withName(name string) func(formurl.Pair) bool {
	return func(pair formurl.Pair) bool { return pair.Name == name }
}

// matching reads the arguments (name, value), of which value is optional.
func (r realm) matching(call goja.FunctionCall) func(formurl.Pair) bool {
	wanted := r.pairOf(call)
	if goja.IsUndefined(call.Argument(1)) {
		return withName(wanted.Name)
	}
	return func(pair formurl.Pair) bool { return pair == wanted }
}

func addParamReaders(c class[searchParams]) {
	c.accessor("size", func(p *searchParams) goja.Value { return c.realm.ToValue(len(p.pairs)) }, nil)
	c.method("get", 1, func(p *searchParams, call goja.FunctionCall) goja.Value {
		wanted := withName(c.realm.text(call.Argument(0)))
		if i := slices.IndexFunc(p.pairs, wanted); i >= 0 {
			return c.realm.ToValue(p.pairs[i].Value)
		}
		return goja.Null()
	})
	c.method("getAll", 1, func(p *searchParams, call goja.FunctionCall) goja.Value {
		name := c.realm.text(call.Argument(0))
		var values []any
		for _, pair := range p.pairs {
			if pair.Name == name {
				values = append(values, pair.Value)
			}
		}
		return c.realm.NewArray(values...)
	})
	c.method("has", 1, func(p *searchParams, call goja.FunctionCall) goja.Value {
		wanted := c.realm.matching(call)
		return c.realm.ToValue(slices.ContainsFunc(p.pairs, wanted))
	})
	c.method("toString", 0, func(p *searchParams, _ goja.FunctionCall) goja.Value {
		return c.realm.ToValue(formurl.Encode(p.pairs))
	})
}

// Each writer converts its arguments first, as that can run guest code which changes the pairs.
func addParamWriters(c class[searchParams]) {
	c.action("append", 2, func(p *searchParams, call goja.FunctionCall) {
		pair := c.realm.pairOf(call)
		p.update(append(p.pairs, pair))
	})
	c.action("delete", 1, func(p *searchParams, call goja.FunctionCall) {
		unwanted := c.realm.matching(call)
		p.update(slices.DeleteFunc(p.pairs, unwanted))
	})
	c.action("set", 2, func(p *searchParams, call goja.FunctionCall) {
		pair := c.realm.pairOf(call)
		place := slices.IndexFunc(p.pairs, withName(pair.Name))
		if place < 0 {
			place = len(p.pairs)
		}
		p.update(slices.Insert(slices.DeleteFunc(p.pairs, withName(pair.Name)), place, pair))
	})
	c.action("sort", 0, func(p *searchParams, _ goja.FunctionCall) {
		slices.SortStableFunc(p.pairs, func(a, b formurl.Pair) int {
			return slices.Compare(utf16.Encode([]rune(a.Name)), utf16.Encode([]rune(b.Name)))
		})
		p.update(p.pairs)
	})
}

func addParamIterators(c class[searchParams]) {
	c.action("forEach", 1, func(p *searchParams, call goja.FunctionCall) {
		visit, ok := goja.AssertFunction(call.Argument(0))
		if !ok {
			panic(c.realm.typeError("invalid callback: URLSearchParams.forEach needs a function"))
		}
		for i := 0; i < len(p.pairs); i++ { // visit may change the pairs
			_, err := visit(call.Argument(1), c.realm.ToValue(p.pairs[i].Value), c.realm.ToValue(p.pairs[i].Name), call.This)
			must(err)
		}
	})
	view := func(name string, item func(formurl.Pair) goja.Value) {
		c.method(name, 0, func(p *searchParams, _ goja.FunctionCall) goja.Value { return c.realm.iterate(p, item) })
	}
	view("keys", func(pair formurl.Pair) goja.Value { return c.realm.ToValue(pair.Name) })
	view("values", func(pair formurl.Pair) goja.Value { return c.realm.ToValue(pair.Value) })
	view("entries", func(pair formurl.Pair) goja.Value { return c.realm.NewArray(pair.Name, pair.Value) })
	must(c.prototype.DefineDataPropertySymbol(goja.SymIterator, c.prototype.Get("entries"),
		goja.FLAG_TRUE, goja.FLAG_TRUE, goja.FLAG_FALSE))
}

// iterate returns an iterator that sees later changes to the pairs.
func (r realm) iterate(p *searchParams, item func(formurl.Pair) goja.Value) goja.Value {
	prototype, position := r.CreateObject(r.iteratorPrototype()), 0
	r.tag(prototype, "URLSearchParams Iterator")
	Define(prototype, "next", r.named("next", func(goja.FunctionCall) goja.Value {
		step, value, done := r.NewObject(), goja.Undefined(), position >= len(p.pairs)
		if !done {
			value = item(p.pairs[position])
			position++
		}
		Define(step, "value", value)
		Define(step, "done", r.ToValue(done))
		return step
	}))
	return r.CreateObject(prototype)
}

// iteratorPrototype is what makes an iterator iterable, and gives it map, toArray and the like.
func (r realm) iteratorPrototype() *goja.Object {
	ofArrays := invoke(r.NewArray(), "values").ToObject(r.Runtime).Prototype()
	if ofArrays == nil {
		panic(r.typeError("Array.prototype.values has been replaced, and gives no iterator"))
	}
	return ofArrays.Prototype()
}
