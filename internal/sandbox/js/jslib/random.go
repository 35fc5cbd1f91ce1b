package jslib

import (
	"crypto/rand"
	"encoding/binary"
	"time"

	"github.com/dop251/goja"
	"github.com/google/uuid"
)

func fillRandom(r realm, call goja.FunctionCall) goja.Value {
	_, _ = rand.Read(r.bytesArg(call.Argument(0))) // it never fails
	return goja.Undefined()
}

func newUUID(r realm, call goja.FunctionCall) goja.Value {
	variant := "v4"
	if !goja.IsUndefined(call.Argument(0)) {
		variant = r.stringArg(call.Argument(0), "UUID variant")
	}
	var id uuid.UUID
	switch variant {
	case "v3":
		id = uuid.NewMD5(r.uuidName(call.Argument(1)))
	case "v4":
		id = uuid.New()
	case "v5":
		id = uuid.NewSHA1(r.uuidName(call.Argument(1)))
	case "v6":
		id = uuidV6(time.Now(), uuid.New())
	case "v7":
		id = uuid.Must(uuid.NewV7())
	case "nil":
		id = uuid.Nil
	case "max":
		id = uuid.Max
	default:
		panic(r.typeError("invalid UUID variant %.32q: use v3, v4, v5, v6, v7, nil or max", variant))
	}
	return r.ToValue(id.String())
}

func (r realm) uuidName(options goja.Value) (uuid.UUID, []byte) {
	namespace, name := Property(options, "namespace"), Property(options, "name")
	if !goja.IsString(namespace) || !goja.IsString(name) {
		panic(r.typeError("invalid UUID options: v3 and v5 require the strings options.namespace and options.name"))
	}
	id, err := uuid.Parse(namespace.String())
	if err != nil {
		panic(r.typeError("invalid UUID namespace: options.namespace must itself be a UUID"))
	}
	return id, []byte(name.String())
}

// uuidV6 puts a time before the variant, clock sequence and node of a random
// UUID. uuid.NewV6 would read the machine's network address, and it lays the
// time out differently from RFC 9562.
func uuidV6(now time.Time, id uuid.UUID) uuid.UUID {
	const ticksBefore1970 = 122_192_928_000_000_000 // of 100 ns, since 15 October 1582
	ticks := uint64(now.UnixNano()/100) + ticksBefore1970
	binary.BigEndian.PutUint64(id[:8], ticks>>12<<16|0x6000|ticks&0xfff)
	id[10] |= 1 // the multicast bit marks a node that is no network address
	return id
}
