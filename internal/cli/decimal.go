package cli

import (
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A decimal is a flag of whole numbers that may be padded, as by seq -w. Package pflag takes 012 for octal.
type decimal struct{ pflag.Value }

var padding = regexp.MustCompile(`^([+-]?)0[0_]*(\d)`)

func (d decimal) Set(text string) error { return d.Value.Set(padding.ReplaceAllString(text, "$1$2")) }

// readDecimals makes a decimal of each flag of whole numbers, in a command and those below it.
func readDecimals(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if strings.Contains(f.Value.Type(), "int") {
			f.Value = decimal{f.Value}
		}
	})
	for _, below := range cmd.Commands() {
		readDecimals(below)
	}
}
