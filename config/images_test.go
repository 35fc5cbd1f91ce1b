package config

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

func TestImagesAreBuiltForBothArchitecturesWithoutAnEmulator(t *testing.T) {
	g := NewWithT(t)
	commands, err := exec.CommandContext(t.Context(), "make", "--dry-run", "--no-print-directory", "--directory=..", "push-images").Output()
	g.Expect(err).NotTo(HaveOccurred())
	for _, target := range []string{"davit", "builder"} {
		g.Expect(string(commands)).To(MatchRegexp("--platform linux/amd64,linux/arm64 .*--target " + target + " "))
	}

	dockerfile, err := os.ReadFile("../Dockerfile")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(string(dockerfile)).To(ContainSubstring("GOARCH=$TARGETARCH"))
	for stage := range strings.SplitSeq(string(dockerfile), "\nFROM ") {
		if strings.Contains(stage, "\nRUN ") {
			g.Expect(stage).To(HavePrefix("--platform=$BUILDPLATFORM "))
		}
	}
}
