// Package commandtree describes a program's commands and flags as plain data.
// It is also built into the release's source, so it may import nothing of Davit's.
package commandtree

import (
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Tree holds the flags of every command, under each way to type the command.
type Tree map[string]Flags

// Flags holds a command's own and inherited flags by name.
type Flags map[string]Flag

// Flag is what a script can depend on.
type Flag struct {
	Type, Shorthand, Default string
	// Bare is the value that the flag has when it is given without one.
	Bare     string
	Required bool
}

// statedDefault finds the number that a zero value stands for, which only the usage text gives.
var statedDefault = regexp.MustCompile(`\(default (\d[^)]*)\)`)

// Describe returns the Tree of a root command, with its hidden commands and flags.
func Describe(root *cobra.Command) Tree {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	tree := Tree{}
	tree.add("", root)
	return tree
}

func (t Tree) add(parent string, command *cobra.Command) {
	command.InitDefaultHelpFlag()
	command.InitDefaultVersionFlag()
	flags := Flags{}
	for _, set := range []*pflag.FlagSet{command.InheritedFlags(), command.LocalFlags()} {
		set.VisitAll(func(flag *pflag.Flag) { flags[flag.Name] = describeFlag(flag) })
	}
	for _, name := range append([]string{command.Name()}, command.Aliases...) {
		path := strings.TrimSpace(parent + " " + name)
		t[path] = flags
		for _, child := range command.Commands() {
			t.add(path, child)
		}
	}
}

func describeFlag(flag *pflag.Flag) Flag {
	_, required := flag.Annotations[cobra.BashCompOneRequiredFlag]
	described := Flag{
		Type: flag.Value.Type(), Shorthand: flag.Shorthand, Default: flag.DefValue, Bare: flag.NoOptDefVal, Required: required,
	}
	if stated := statedDefault.FindStringSubmatch(flag.Usage); stated != nil {
		described.Default = stated[1]
	}
	return described
}
