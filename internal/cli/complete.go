package cli

import (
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
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, flagCompletion(flag.Name)) // fails only if the flag has its own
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

func flagCompletion(name string) cobra.CompletionFunc {
	switch name {
	case "method":
		return oneOf("auto", "simplex")
	case "trace":
		return oneOf("stages", "pivots")
	case "axes":
		return oneOf("sas", "ass")
	case "close":
		return oneOf("lower", "upper")
	case "out":
		return filesEnding("json", "csv", "xlsx", "html")
	case "output":
		return filesEnding("mps", "lp")
	case "state":
		return filesEnding("csv")
	case "cases":
		return filesEnding("csv", "tsv", "xlsx")
	case "time", "data":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	}
	return cobra.NoFileCompletions
}

func oneOf(values ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)
}

func filesEnding(endings ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(endings, cobra.ShellCompDirectiveFilterFileExt)
}
