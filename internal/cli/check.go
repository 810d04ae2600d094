package cli

import (
	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/report"
)

func (s *session) checkCommand() *cobra.Command {
	var f inputFlags
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Read a model, and say its size and how its data go on",
		Args:  oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			in, err := f.load(cmd, args[0])
			if err != nil {
				return err
			}
			s.warn(in.warnings)
			if in.finite != nil {
				return report.DescribeFinite(s.stdout, terminalWidth(s.stdout), in.finite)
			}
			return report.DescribeModel(s.stdout, terminalWidth(s.stdout), in.model, f.horizon)
		},
	}
	f.register(cmd, "check only what the truncation of `N` periods needs")
	return cmd
}
