package main

import (
	"os"
	"path/filepath"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

const ada = `{"name":"Ada"}`

var greetedAda = Equal(outcome{Stdout: `{"hello":"Ada"}` + "\n", Stderr: "[info] greeting Ada\n"})

var _ = Describe("davit new", func() {
	DescribeTable("makes code that runs", func(language, entry string) {
		Expect(davit("new", "greet", "--language", language).Stdout).To(ContainSubstring("davit run " + entry + " --input '" + ada + "'"))
		Expect(davit("run", entry, "--input", ada)).To(greetedAda)
	},
		Entry(nil, "javascript", "greet/main.js"), Entry(nil, "typescript", "greet/main.ts"),
		Entry(nil, "assemblyscript", "greet/main.ts"), Entry(nil, "wasm", "greet/main.go"))

	It("makes a folder that the other commands take, with faults at the source file's lines", func() {
		Expect(davit("new", "404", "-n", "no")).To(HaveField("Status", 0))
		Expect(davit("check", "-f", "404", "--warnings-as-errors")).To(printed("no faults in 2 objects"))
		Expect(davit("run", "-f", "404", "-o", "yaml").Stdout).To(And(ContainSubstring(`namespace: "no"`), ContainSubstring("hello: Ada")))
		write("404/main.js", "\nexport default (;")
		Expect(davit("check", "-f", "404")).To(failedWith(1, `^404/main.js:2:17: Function 404: `))
	})

	It("makes Go whose faults are reported at its own lines", func() {
		Expect(davit("new", "greet", "--language", "wasm")).To(HaveField("Status", 0))
		write("greet/more.go", "package main\n\nvar _ int = missing\n")
		Expect(davit("check", "greet/main.go")).To(failedWith(1, `^greet/more.go:3:13: undefined: missing\n`))
		GinkgoT().Setenv("PATH", folder)
		Expect(davit("run", "greet/main.go")).To(failedWith(1, `install Go`))
	})

	It("overwrites nothing", func() {
		write("greet", "mine")
		Expect(davit("new", "greet")).To(failedWith(2, `greet exists already`))
		Expect(os.ReadFile(filepath.Join(folder, "greet"))).To(BeEquivalentTo("mine"))
	})
})
