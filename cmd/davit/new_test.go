package main

import (
	"os"
	"os/exec"
	"path/filepath"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

const ada = `{"name":"Ada"}`

var greetedAda = Equal(outcome{Stdout: `{"hello":"Ada"}` + "\n", Stderr: "[info] greeting Ada\n"})

var _ = Describe("davit new", func() {
	DescribeTable("makes code that runs", func(language, entry string) {
		Expect(davit("new", "greet", "--language", language).Stdout).To(ContainSubstring("davit run " + entry + " --input '" + ada + "'"))
		if language == "wasm" {
			build := exec.Command("go", "build", "-C", filepath.Join(folder, "greet"), "-o", "main.wasm")
			build.Env = append(os.Environ(), "GOOS=wasip1", "GOARCH=wasm")
			Expect(build.CombinedOutput()).To(BeEmpty())
		}
		Expect(davit("run", entry, "--input", ada)).To(greetedAda)
	},
		Entry(nil, "javascript", "greet/main.js"), Entry(nil, "typescript", "greet/main.ts"),
		Entry(nil, "assemblyscript", "greet/main.ts"), Entry(nil, "wasm", "greet/main.wasm"))

	It("makes a folder that the other commands take, with faults at the source file's lines", func() {
		Expect(davit("new", "404", "-n", "no")).To(HaveField("Status", 0))
		Expect(davit("check", "-f", "404", "--warnings-as-errors")).To(printed("no faults in 2 objects and 0 source files"))
		Expect(davit("run", "-f", "404", "-o", "yaml").Stdout).To(And(ContainSubstring(`namespace: "no"`), ContainSubstring("hello: Ada")))
		write("404/main.js", "\nexport default (;")
		Expect(davit("check", "-f", "404")).To(failedWith(1, `^404/main.js:2:17: Function 404: `))
	})

	It("overwrites nothing", func() {
		write("greet", "mine")
		Expect(davit("new", "greet")).To(failedWith(2, `greet exists already`))
		Expect(os.ReadFile(filepath.Join(folder, "greet"))).To(BeEquivalentTo("mine"))
	})
})
