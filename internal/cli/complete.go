package cli

import (
	"github.com/samber/lo"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// addCompletions tells a shell what may follow each command and each flag.
func addCompletions(root *cobra.Command) {
	for _, cmd := range root.Commands() {
		if cmd.ValidArgsFunction == nil {
			cmd.ValidArgsFunction = completeFiles
		}
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			complete := lo.ValueOr(flagCompletions, flag.Name, cobra.NoFileCompletions)
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, complete) // fails only if the flag has its own
		})
	}
}

func completeFiles(cmd *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	switch {
	case cmd.Name() == "merge":
		return nil, cobra.ShellCompDirectiveDefault
	case len(args) == 0:
		return []string{"shadow", "lp", "mps", "cor", "gz", "bz2", "csv", "tsv", "xlsx", "npz"}, cobra.ShellCompDirectiveFilterFileExt
	case len(args) == 1 && cmd.Name() == "verify":
		return []string{"json"}, cobra.ShellCompDirectiveFilterFileExt
	}
	return nil, cobra.ShellCompDirectiveNoFileComp
}

var flagCompletions = map[string]cobra.CompletionFunc{
	"method": oneOf("auto", "simplex"),
	"trace":  oneOf("stages", "pivots"),
	"axes":   oneOf("sas", "ass"),
	"close":  oneOf("lower", "upper"),
	"out":    filesEnding("json", "csv", "xlsx", "html"),
	"output": filesEnding("mps", "lp"),
	"state":  filesEnding("csv"),
	"cases":  filesEnding("csv", "tsv", "xlsx"),
	"time":   cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault),
	"data":   cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault),
}

func oneOf(values ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)
}

func filesEnding(endings ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(endings, cobra.ShellCompDirectiveFilterFileExt)
}
