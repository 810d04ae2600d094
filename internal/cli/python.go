package cli

import (
	"encoding/json"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shadowlp/shadowlp/internal/base/wholefile"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// This file is what only the Python package needs. That ships with its own copy of the program, so
// all of it is hidden, and may change.

// flagsCommand tells the package its keywords, so that it has no list of its own to fall behind.
func (s *session) flagsCommand() *cobra.Command {
	type description struct {
		Type   string `json:"type"`
		IsFile bool   `json:"is_file"`
	}
	return &cobra.Command{
		Use: "__flags", Short: "Describe each flag of each command", Hidden: true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			commands := map[string]map[string]description{}
			for _, other := range cmd.Root().Commands() {
				flags := map[string]description{}
				other.Flags().VisitAll(func(flag *pflag.Flag) {
					if operand, _ := pflag.UnquoteUsage(flag); !flag.Hidden {
						flags[flag.Name] = description{flag.Value.Type(), operand == "FILE" || operand == "RESULT"}
					}
				})
				commands[other.Name()] = flags
			}
			return json.NewEncoder(s.stdout).Encode(commands)
		},
	}
}

// A subscriptsFile gets the subscripts of each name that cannot be split at its commas. It is "" in most runs.
type subscriptsFile string

func (f *subscriptsFile) register(flags *pflag.FlagSet) {
	flags.StringVar((*string)(f), "subscripts", "", "write the subscripts that hold commas to `FILE`")
	flags.Lookup("subscripts").Hidden = true
}

func (f *subscriptsFile) write(r *result.Result) error {
	if *f == "" {
		return nil
	}
	byName := map[string][]string{}
	for _, line := range slices.Concat(r.Plan, r.Prices, r.BoundPrices) {
		if strings.Contains(strings.Join(line.Subscripts, ""), ",") {
			byName[line.Name] = line.Subscripts
		}
	}
	return wholefile.Write(string(*f), func(w io.Writer) error { return json.NewEncoder(w).Encode(byName) })
}
