// Shadowlp solves planning problems that have no last period, with proved bounds.
package main

import (
	"os"

	"github.com/shadowlp/shadowlp/internal/cli"
)

func main() {
	tuneCollector()
	os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr))
}
