package asc_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"time"
)

func isFloat(t reflect.Type) bool { return reflect.Zero(t).CanFloat() }

// integerRange returns the least and the greatest value of a type.
func integerRange(t reflect.Type) (least, greatest *big.Int) {
	least, greatest = new(big.Int), new(big.Int).Lsh(big.NewInt(1), uint(t.Bits()))
	if reflect.Zero(t).CanInt() {
		least.Neg(greatest.Rsh(greatest, 1))
	}
	return least, greatest.Sub(greatest, big.NewInt(1))
}

// goodNumber returns a number that fits a type.
func goodNumber(random *rand.Rand, t reflect.Type) string {
	if !isFloat(t) {
		least, greatest := integerRange(t)
		inside := new(big.Int).SetUint64(random.Uint64() >> random.IntN(64) & (math.MaxUint64 >> (64 - t.Bits())))
		return pick(random, least, greatest, inside.Add(inside, least), big.NewInt(random.Int64N(100))).String()
	}
	for {
		text := pick(random, "", "-") + floatText(random, t.Bits())
		if _, err := strconv.ParseFloat(text, t.Bits()); err == nil {
			return text
		}
	}
}

func floatText(random *rand.Rand, bits int) string {
	// The shifts make some subnormal.
	value := math.Float64frombits(random.Uint64N(0x7fefffffffffffff) >> pick(random, 0, 0, 0, 11, 60))
	next := math.Nextafter(value, math.Inf(1))
	if bits == 32 {
		single := math.Float32frombits(random.Uint32N(0x7f7fffff) >> pick(random, 0, 0, 0, 8, 28))
		value, next = float64(single), float64(math.Nextafter32(single, math.MaxFloat32))
	}
	switch random.IntN(7) {
	case 0:
		return strconv.FormatFloat(value, pick[byte](random, 'e', 'E', 'f'), -1, bits)
	case 1:
		return strconv.FormatFloat(value, 'e', random.IntN(25), 64)
	case 2:
		return strconv.FormatFloat(random.Float64()*math.Pow10(random.IntN(24)), 'f', random.IntN(20)-1, 64)
	case 3:
		return fmt.Sprint(random.Uint64()>>random.IntN(64), pick(random, "e", "E+", "e-", "e-0", ".0e"), random.IntN(pick(random, 25, 350)))
	case 4:
		return strconv.FormatFloat(math.Ldexp(1, random.IntN(2098)-1074), 'e', -1, 64)
	case 5:
		return pick(random, "0", "0.0", "0e999999999999", "1e-999999999999", "0.1", "9007199254740993", "1e23", "16777217", "1e21", "1e-7")
	}
	// Exactly between two floats, or a hair to either side, is where rounding goes wrong.
	middle := new(big.Float).SetPrec(64).SetFloat64(value)
	digits, exponent, _ := strings.Cut(middle.SetMantExp(middle.Add(middle, big.NewFloat(next)), -1).Text('e', 780), "e")
	digits = strings.TrimRight(digits, "0") + "0"
	return pick(random, digits, digits+strings.Repeat("0", random.IntN(900))+"1", digits[:min(len(digits), 17+random.IntN(20))]) + "e" + exponent
}

// edgeNumber returns a number just inside or outside what a type holds.
func edgeNumber(random *rand.Rand, t reflect.Type) string {
	if isFloat(t) {
		return pick(random, "", "-") + pick(random, "3.4028235e38", "3.40282357e38", "3.4028235677973366e38", "1e39",
			"1.7976931348623158e308", "1.7976931348623159e308", "1e309", "1e999999999999999999999", "1"+strings.Repeat("0", 900))
	}
	least, greatest := integerRange(t)
	one := big.NewInt(1)
	return pick(random, least.Sub(least, one).String(), greatest.Add(greatest, one).String(), "-0",
		"18446744073709551617", "-18446744073709551615", "36893488147419103233", "4294967297", "0.5", "1E0")
}

func goodDate(random *rand.Rand) string {
	const eightThousandYears = 8000 * 365 * 86400
	seconds := pick(random, random.Int64N(4e9), time.Time{}.Unix()+86400+random.Int64N(eightThousandYears), 951782400, 0)
	zone := time.FixedZone("", pick(random, 0, 60*(random.IntN(2879)-1439)))
	layout := "2006-01-02T15:04:05" + pick(random, "", ".0", ".00", ".000", ".000000000") + pick(random, "Z07:00", "-07:00")
	return time.Unix(seconds, random.Int64N(1e9)).In(zone).Format(layout)
}

func badDate(random *rand.Rand) string {
	return pick(random, "", "yesterday", "1772704800", "05/03/2026", "2026-02-29T00:00:00Z", "2100-02-29T00:00:00Z", "2026-04-31T00:00:00Z",
		"2026-13-01T00:00:00Z", "2026-00-01T00:00:00Z", "2026-01-00T00:00:00Z", "2026-03-05T25:00:00Z", "2026-03-05T24:00:01Z", "2026-03-05T10:60:00Z",
		"2026-03-05T10:00:60Z", "2026-03-05T10:00:00.Z", "2026-03-05T10:00:00Zx", "2026-03-05T10:00:00 JST", "2026-03-05T10:00:00+25:00", "2026-03-05T")
}
