package differential

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"testing"
	"time"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the seed of the first program")
	programs  = flag.Int("programs", 600, "how many programs to compare")
	duration  = flag.Duration("generate-for", 0, "compare programs for this long instead, from a random seed")
	topic     = flag.String("topic", "topic", "the rule of the grammar that programs start from")
	failures  = flag.Int("failures", 3, "how many differences to report before stopping")
)

func TestMain(m *testing.M) {
	time.Local = time.UTC
	os.Exit(m.Run())
}

type comparison struct {
	grammar grammar
	node    func(source string) string
}

func newComparison(t testing.TB) comparison {
	return comparison{grammar: readGrammar(t), node: startNode(t)}
}

// difference describes how the outcomes of a program differ. It also returns Node's.
func (c comparison) difference(program string) (report, want string) {
	source := module(program)
	want = c.node(source)
	if got, err := runDavit(source); got != want {
		report = fmt.Sprintf("%s\n  Davit: %s\n  Node:  %s", program, got, want)
		if err != nil {
			report += fmt.Sprintf("\n  Davit's error: %v", err)
		}
	}
	return report, want
}

// check compares the program of a seed. It returns a reproducer if that differs, and whether Node got a result.
func (c comparison) check(seed uint64) (report string, completed bool) {
	random := rand.New(rand.NewPCG(seed, 0))
	program := c.grammar.derive(random, *topic, 7+random.IntN(7))
	report, want := c.difference(program.String())
	if report == "" {
		return "", want != refused && want != failed
	}
	c.grammar.shrink(program, func() bool {
		smaller, _ := c.difference(program.String())
		if smaller != "" {
			report = smaller
		}
		return smaller != ""
	}, time.Now().Add(time.Minute))
	return fmt.Sprintf("-seed=%d -programs=1 differs. After testdata/prelude.js:\n%s", seed, report), true
}

func TestAgainstNode(t *testing.T) {
	c := newComparison(t)
	var compared, completed, differed int
	seed, more := *firstSeed, func() bool { return compared < *programs }
	if *duration > 0 {
		end := time.Now().Add(*duration)
		seed, more = uint64(rand.Uint32()), func() bool { return time.Now().Before(end) }
	}
	for ; more() && differed < *failures; compared++ {
		report, ok := c.check(seed + uint64(compared))
		if ok {
			completed++
		}
		if report != "" {
			differed++
			t.Error(report)
		}
	}
	t.Logf("compared %d programs from the seed %d, of which %d ran to their end", compared, seed, completed)
	if compared >= 100 && completed < compared*9/10 {
		t.Error("too many programs fail on both sides, and so compare nothing; mend the grammar")
	}
}
