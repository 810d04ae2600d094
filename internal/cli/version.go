package cli

import (
	"cmp"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// release is set by the linker in a build by goreleaser.
var release string

// version is the release, or else the version of the module that the go command built.
func version() string {
	built := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		built = info.Main.Version
	}
	return cmp.Or(release, built, "(devel)")
}

func addVersionFlag(root *cobra.Command) {
	root.Version = version()
	root.SetVersionTemplate("{{.Name}} {{.Version}}\n")
	root.Flags().Bool("version", false, "print the version") // cobra's own flag would also take -v
}
