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
			switch width := terminalWidth(s.stdout); {
			case in.finite != nil:
				err = report.DescribeFinite(s.stdout, width, in.finite)
			case in.Process != nil:
				err = report.DescribeProcess(s.stdout, width, in.Process, in.Data, f.horizon)
			default:
				err = report.DescribeModel(s.stdout, width, in.Model, f.horizon)
			}
			s.warn(in.Warnings)
			return err
		},
	}
	f.register(cmd, "check only what the truncation of `N` periods needs")
	return cmd
}
