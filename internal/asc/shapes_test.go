package asc_test

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"time"
)

//go:embed testdata/dump.ts
var dumpSource string

// A shape is one type, in AssemblyScript and in Go.
type shape struct {
	name   string
	goType reflect.Type
	item   *shape  // Of a list or a map, or what may be null.
	fields []field // Of a class, with the inherited ones first.
}

type field struct {
	name, key string
	*shape
}

func leaf[T any](name string) *shape { return &shape{name: name, goType: reflect.TypeFor[T]()} }

var (
	numbers = []*shape{
		leaf[int8]("i8"), leaf[int16]("i16"), leaf[int32]("i32"), leaf[int64]("i64"),
		leaf[uint8]("u8"), leaf[uint16]("u16"), leaf[uint32]("u32"), leaf[uint64]("u64"), leaf[float32]("f32"), leaf[float64]("f64"),
	}
	typedArrays = strings.Fields("Int8 Int16 Int32 Int64 Uint8 Uint16 Uint32 Uint64 Float32 Float64")

	boolShape, stringShape, dateShape = leaf[bool]("bool"), leaf[string]("string"), leaf[time.Time]("Date")
	valueShape, rawShape              = leaf[any]("JSON.Value"), leaf[json.RawMessage]("JSON.Raw")
	objShape                          = &shape{name: "JSON.Obj", goType: reflect.TypeFor[map[string]any](), item: valueShape}
)

func listOf(format string, item *shape) *shape {
	return &shape{name: strings.ReplaceAll(format, "$", item.name), goType: reflect.SliceOf(item.goType), item: item}
}

func mapOf(key, item *shape) *shape {
	return &shape{name: "Map<" + key.name + ", " + item.name + ">", goType: reflect.MapOf(key.goType, item.goType), item: item}
}

func nullable(format string, item *shape) *shape {
	return &shape{name: strings.ReplaceAll(format, "$", item.name) + " | null", goType: reflect.PointerTo(item.goType), item: item}
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// A schema is some classes and their source.
type schema struct {
	random  *rand.Rand
	classes []*shape
	source  strings.Builder
}

func newSchema(seed uint64, classes int) *schema {
	made := &schema{random: rand.New(rand.NewPCG(seed, 0))}
	// The first class has every number type, whatever the seed.
	made.addClass(nil, append(slices.Clone(numbers), boolShape, stringShape, dateShape, valueShape, rawShape, objShape))
	for len(made.classes) < classes {
		var base *shape
		if made.random.IntN(3) == 0 {
			base = pick(made.random, made.classes...)
		}
		types := make([]*shape, made.random.IntN(7))
		for i := range types {
			types[i] = made.anyShape(2)
		}
		made.addClass(base, types)
	}
	return made
}

func (s *schema) anyShape(depth int) *shape {
	number := s.random.IntN(len(numbers))
	switch choice := s.random.IntN(6 + 5*depth); choice {
	case 0, 1:
		return numbers[number]
	case 2:
		return pick(s.random, stringShape, stringShape, boolShape, dateShape, valueShape, rawShape, objShape)
	case 3:
		return nullable("JSON.Box<$>", pick(s.random, numbers[number], boolShape))
	case 4:
		return nullable("$", pick(s.random, stringShape, dateShape, pick(s.random, s.classes...)))
	case 5, 6, 11:
		return pick(s.random, s.classes...)
	case 7:
		return pick(s.random, listOf(typedArrays[number]+"Array", numbers[number]), listOf("Set<$>", numbers[number%8]))
	case 8, 12:
		return mapOf(pick(s.random, stringShape, stringShape, numbers[2]), s.anyShape(depth-1))
	case 13:
		return nullable("$", listOf("Array<$>", s.anyShape(depth-1)))
	default:
		return listOf(pick(s.random, "Array<$>", "Array<$>", "StaticArray<$>"), s.anyShape(depth-1))
	}
}

func (s *schema) addClass(base *shape, types []*shape) {
	class := &shape{name: fmt.Sprint("Class", len(s.classes))}
	fmt.Fprintf(&s.source, "@json class %s", class.name)
	if base != nil {
		class.fields = slices.Clone(base.fields)
		fmt.Fprintf(&s.source, " extends %s", base.name)
	}
	s.source.WriteString(" {\n")
	for _, fieldType := range types {
		class.fields = append(class.fields, s.declare(len(class.fields), fieldType))
	}
	var goFields []reflect.StructField
	var dumps []string
	for i, f := range class.fields {
		goFields = append(goFields, reflect.StructField{Name: fmt.Sprint("F", i), Type: f.goType, Tag: reflect.StructTag(`json:"` + f.key + `"`)})
		dumps = append(dumps, "dump(this."+f.name+")")
	}
	fmt.Fprintf(&s.source, "  dumpFields(): string[] { return [%s]; }\n}\n", strings.Join(dumps, ", "))
	class.goType = reflect.StructOf(goFields)
	s.classes = append(s.classes, class)
}

// declare writes a field. Keys have every small length, and many differ only in their last character.
func (s *schema) declare(index int, fieldType *shape) field {
	made := field{name: "line_of_the_address"[:1+s.random.IntN(18)] + fmt.Sprint(index), shape: fieldType}
	made.key = made.name
	if s.random.IntN(4) == 0 {
		made.key = pick(s.random, "", "é", "語 ", "a/b", "[{:}]", "𐐨", "$-.") + fmt.Sprint(index)
		fmt.Fprintf(&s.source, `  @alias("%s")`, made.key)
	}
	if fieldType.goType.Kind() == reflect.Pointer && s.random.IntN(2) == 0 {
		s.source.WriteString("  @omitnull")
	}
	if fieldType == dateShape {
		fmt.Fprintf(&s.source, "  %s: Date = new Date(%d);\n", made.name, time.Time{}.UnixMilli())
	} else {
		fmt.Fprintf(&s.source, "  %s!: %s;\n", made.name, fieldType.name)
	}
	return made
}

// examiner returns a guest that examines a text as one of the shapes.
func examiner(declarations string, shapes []*shape) string {
	var cases strings.Builder
	for i, s := range shapes {
		fmt.Fprintf(&cases, "  if (request.type == %d) return examine<%s>(request.text);\n", i, s.name)
	}
	return dumpSource + declarations + "export function handle(input: string): string {\n" +
		"  const request = JSON.parse<Request>(input);\n" + cases.String() + "  return unreachable();\n}\n"
}

// dump describes a Go value as testdata/dump.ts describes its counterpart.
func (s *shape) dump(value reflect.Value) any {
	switch kind := value.Kind(); {
	case s == dateShape:
		return fmt.Sprint(value.Interface().(time.Time).UnixMilli())
	case s == rawShape && value.Len() == 0:
		return fmt.Sprintf("x%x", "null")
	case s == rawShape || kind == reflect.String:
		return fmt.Sprintf("x%x", value.Interface())
	case (kind == reflect.Pointer || kind == reflect.Interface) && value.IsNil():
		return nil
	case kind == reflect.Pointer:
		return s.item.dump(value.Elem())
	case kind == reflect.Interface:
		return (&shape{item: valueShape}).dump(value.Elem())
	case value.CanFloat():
		if value.Float() == 0 {
			return "f0" // Like JavaScript, stringify drops the sign of zero.
		}
		return fmt.Sprintf("f%x", math.Float64bits(value.Float()))
	case kind == reflect.Map:
		members := map[string]any{}
		for key, item := range value.Seq2() {
			members[new(shape).dump(key).(string)] = s.item.dump(item)
		}
		return members
	case kind == reflect.Slice:
		items := []any{}
		for _, item := range value.Seq2() {
			if dumped := s.item.dump(item); !strings.HasPrefix(s.name, "Set<") || !slices.Contains(items, dumped) {
				items = append(items, dumped)
			}
		}
		return items
	case kind == reflect.Struct:
		items := []any{}
		for i, f := range s.fields {
			items = append(items, f.dump(value.Field(i)))
		}
		return items
	}
	return fmt.Sprint(value.Interface())
}
