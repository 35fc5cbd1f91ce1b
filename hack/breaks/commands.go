package main

import "davit.dev/davit/hack/breaks/commandtree"

func compareCommands(before, after commandtree.Tree) (found changes) {
	for command, flags := range before {
		if current, kept := after[command]; kept {
			found.flags(command, flags, current)
		} else {
			found.broke(command, "command removed")
		}
	}
	return found
}

func (c *changes) flags(command string, before, after commandtree.Flags) {
	for name, flag := range after {
		if flag.Required && !before[name].Required {
			c.broke(command+" --"+name, "newly required")
		}
	}
	for name, old := range before {
		where := command + " --" + name
		flag, kept := after[name]
		if !kept {
			c.broke(where, "flag removed")
			continue
		}
		c.mustStay(where, "type", old.Type, flag.Type)
		c.mustStay(where, "default", old.Default, flag.Default)
		c.mustStay(where, "value when given alone", old.Bare, flag.Bare)
		if old.Shorthand != "" {
			c.mustStay(where, "shorthand", old.Shorthand, flag.Shorthand)
		}
	}
}
