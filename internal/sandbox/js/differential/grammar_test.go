package differential

import (
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

// grammar holds the alternatives of each rule. In its files, a line "name:"
// starts a rule, and each indented line below is an alternative, or several
// parted by " ¦ ". «name» stands for a rule, and ∅ for nothing.
type grammar map[string][]alternative

type alternative struct {
	// texts has one more item than rules, which stand between them.
	texts, rules []string
	// height is the least depth of a tree that starts with this alternative.
	height int
}

var reference = regexp.MustCompile(`«(\w+)»`)

func readGrammar(t testing.TB) grammar {
	files, _ := filepath.Glob("testdata/*.grammar")
	g := grammar{}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		var rule string
		for line := range strings.Lines(string(text)) {
			if line = strings.TrimRight(line, "\n"); line == "" || line[0] == '#' {
				continue
			}
			if line[0] != ' ' {
				rule = strings.TrimSuffix(line, ":")
				continue
			}
			for text := range strings.SplitSeq(strings.TrimSpace(line), " ¦ ") {
				choice := alternative{texts: reference.Split(strings.ReplaceAll(text, "∅", ""), -1), height: math.MaxInt16}
				for _, match := range reference.FindAllStringSubmatch(text, -1) {
					choice.rules = append(choice.rules, match[1])
				}
				g[rule] = append(g[rule], choice)
			}
		}
	}
	g.measure(t)
	return g
}

func (g grammar) measure(t testing.TB) {
	for changed := true; changed; {
		changed = false
		for name, choices := range g {
			for i, choice := range choices {
				height := 1
				for _, rule := range choice.rules {
					if g[rule] == nil {
						t.Fatalf("%s refers to %s, which is no rule", name, rule)
					}
					height = max(height, 1+g.shallowest(rule).height)
				}
				if height < choice.height {
					choices[i].height, changed = height, true
				}
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(g)) {
		if g.shallowest(name).height == math.MaxInt16 {
			t.Fatalf("%s never ends", name)
		}
	}
}

func (g grammar) shallowest(rule string) alternative {
	return slices.MinFunc(g[rule], func(a, b alternative) int { return a.height - b.height })
}

// tree is one derivation of a rule.
type tree struct {
	rule     string
	texts    []string
	children []*tree
}

// derive makes a random tree, no deeper than depth where the rule allows.
func (g grammar) derive(random *rand.Rand, rule string, depth int) *tree {
	depth = max(depth, g.shallowest(rule).height)
	choice := g[rule][random.IntN(len(g[rule]))]
	for choice.height > depth {
		choice = g[rule][random.IntN(len(g[rule]))]
	}
	node := &tree{rule: rule, texts: choice.texts}
	for _, child := range choice.rules {
		node.children = append(node.children, g.derive(random, child, depth-1-random.IntN(2)))
	}
	return node
}

func (g grammar) smallest(rule string) *tree {
	choice := g.shallowest(rule)
	node := &tree{rule: rule, texts: choice.texts}
	for _, child := range choice.rules {
		node.children = append(node.children, g.smallest(child))
	}
	return node
}

func (t *tree) String() string {
	var text strings.Builder
	for i, child := range t.children {
		text.WriteString(t.texts[i] + child.String())
	}
	return text.String() + t.texts[len(t.children)]
}

func (t *tree) descendants(rule string) (found []*tree) {
	for _, child := range t.children {
		if child.rule == rule {
			found = append(found, child)
		} else {
			found = append(found, child.descendants(rule)...)
		}
	}
	return found
}

// shrink replaces each part of node by a shorter one, as long as fails stays true.
func (g grammar) shrink(node *tree, fails func() bool, deadline time.Time) {
	for shrunk := true; shrunk && time.Now().Before(deadline); {
		before := *node
		shrunk = slices.ContainsFunc(append([]*tree{g.smallest(node.rule)}, node.descendants(node.rule)...), func(candidate *tree) bool {
			*node = *candidate
			return len(node.String()) < len(before.String()) && fails()
		})
		if !shrunk {
			*node = before
		}
	}
	for _, child := range node.children {
		g.shrink(child, fails, deadline)
	}
}
