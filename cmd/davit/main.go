// Davit runs tenants' extension code on Kubernetes. This one program is the
// manager, the runner, the steps of a build Job and the users' commands.
package main

import (
	"os"

	"davit.dev/davit/cmd/davit/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args)) }
