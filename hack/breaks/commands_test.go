package main

import (
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"davit.dev/davit/hack/breaks/commandtree"
)

func TestCommands(t *testing.T) {
	describe := func(edit func(step *cobra.Command, jobs *pflag.Flag)) commandtree.Tree {
		root, build := &cobra.Command{Use: "davit"}, &cobra.Command{Use: "build", Hidden: true}
		step := &cobra.Command{Use: "step FILE"}
		root.AddCommand(build, &cobra.Command{Use: "version", Aliases: []string{"v"}})
		build.AddCommand(step)
		build.PersistentFlags().String("dir", "/work", "")
		step.Flags().IntP("jobs", "j", 0, "at once (default 4)")
		edit(step, step.Flag("jobs"))
		return commandtree.Describe(root)
	}
	for want, edit := range map[string]func(*cobra.Command, *pflag.Flag){
		"": func(step *cobra.Command, jobs *pflag.Flag) {
			step.Use, step.Aliases, jobs.Usage = "stage", []string{"step"}, "in parallel (default 4)"
			step.Flags().Bool("new", false, "")
			step.Flag("dir").Shorthand = "d"
			step.AddCommand(&cobra.Command{Use: "new"})
		},
		"davit build step: command removed":     func(step *cobra.Command, _ *pflag.Flag) { step.Use = "stage" },
		"davit v: command removed":              func(step *cobra.Command, _ *pflag.Flag) { step.Root().Commands()[1].Aliases = nil },
		"davit build step --jobs: flag removed": func(step *cobra.Command, _ *pflag.Flag) { step.ResetFlags() },
		"davit build step --dir: flag removed": func(step *cobra.Command, _ *pflag.Flag) {
			step.Parent().ResetFlags()
			step.Parent().Flags().String("dir", "/work", "")
		},
		`davit build step --jobs: type changed from "int" to "string"`: func(step *cobra.Command, jobs *pflag.Flag) {
			jobs.Value = step.Flag("dir").Value
		},
		`davit build step --jobs: shorthand changed from "j" to ""`: func(_ *cobra.Command, jobs *pflag.Flag) { jobs.Shorthand = "" },
		`davit build step --jobs: default changed from "4" to "8"`: func(_ *cobra.Command, jobs *pflag.Flag) {
			jobs.Usage = "at once (default 8)"
		},
		`davit build step --dir: default changed from "/work" to "."`: func(step *cobra.Command, _ *pflag.Flag) {
			step.Flags().String("dir", ".", "")
		},
		`davit build step --jobs: value when given alone changed from "" to "1"`: func(_ *cobra.Command, jobs *pflag.Flag) {
			jobs.NoOptDefVal = "1"
		},
		"davit build step --jobs: newly required": func(step *cobra.Command, _ *pflag.Flag) { _ = step.MarkFlagRequired("jobs") },
	} {
		expect(t, compareCommands(describe(func(*cobra.Command, *pflag.Flag) {}), describe(edit)), want)
	}
}
