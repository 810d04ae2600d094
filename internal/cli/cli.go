// Package cli is the shadowlp command: its subcommands, flags and exit statuses.
package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// Exit statuses.
const (
	exitOK         = 0
	exitBadInput   = 1
	exitInfeasible = 3
	exitUnbounded  = 4
	exitStopped    = 5
	exitWrong      = 6
)

func exitFor(status result.Status) int {
	switch status {
	case result.Optimal:
		return exitOK
	case result.Infeasible:
		return exitInfeasible
	case result.Unbounded:
		return exitUnbounded
	default:
		return exitStopped
	}
}

// A session is one run of the command.
type session struct {
	stdout, stderr io.Writer
	exit           int
	hasPrinted     bool // a result, or part of one
}

// Main runs the command with the given arguments and returns its exit status.
func Main(args []string, stdout, stderr io.Writer) int {
	s := &session{stdout: stdout, stderr: stderr}
	root := &cobra.Command{
		Use:   "shadowlp",
		Short: "Solve planning problems that have no last period, with proved bounds",
		Example: `  shadowlp example production
  shadowlp solve production.shadow`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(s.solveCommand(), s.simulateCommand(), s.compareCommand(), s.sweepCommand(), s.mergeCommand(),
		s.withJSON(s.withLimits(s.checkCommand())), s.withJSON(s.withLimits(s.verifyCommand())), s.withJSON(s.exportCommand()),
		s.namesCommand(), s.flagsCommand(), s.exampleCommand())
	addVersionFlag(root)
	readDecimals(root)
	if len(args) > 0 && (args[0] == cobra.ShellCompRequestCmd || args[0] == cobra.ShellCompNoDescRequestCmd) {
		addCompletions(root) // only then, since cobra keeps them for as long as the process lives
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return diag.Usage(err.Error(), "see "+cmd.CommandPath()+" --help")
	})
	root.SetArgs(append([]string{}, args...)) // given nil, cobra would read os.Args
	help := bufio.NewWriter(stdout)           // cobra ignores a failed write, but this keeps the error
	root.SetOut(help)
	root.SetErr(stderr)
	if err := cmp.Or(root.Execute(), help.Flush()); err != nil {
		s.fail(stdout, err, args)
		return exitBadInput
	}
	return s.exit
}

// oneFile accepts a command's arguments if they are a single file.
func oneFile(cmd *cobra.Command, args []string) error {
	if len(args) == 2 && args[1] == "pivots" && cmd.Flags().Changed("trace") {
		return diag.Usage("--trace takes its value after an equals sign", "write --trace=pivots")
	}
	if len(args) != 1 {
		return diag.Usage(fmt.Sprintf("%s takes one file, and was given %d", cmd.Name(), len(args)), "run "+cmd.UseLine())
	}
	return nil
}

func (s *session) warn(warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(s.stderr, "warning:", diag.Printable(warning))
	}
}
