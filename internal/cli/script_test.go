package cli_test

import (
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/shadowlp/shadowlp/internal/cli"
)

// TestMain puts the command on the PATH of every test.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"shadowlp": func() { os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr)) },
	})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", RequireExplicitExec: true})
}
