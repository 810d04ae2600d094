package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/load"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/study/verify"
)

func (s *session) verifyCommand() *cobra.Command {
	var overrides inputFlags
	cmd := &cobra.Command{
		Use:   "verify FILE RESULT.json",
		Short: "Recheck a saved result, without solving",
		Long: `Recheck a result that solve --out saved, from its certificate, and name what that cannot show.

The exit status is 0 if its claims hold, 6 if one does not follow, and 1 for bad input.`,
		Args: twoFiles,
		RunE: func(cmd *cobra.Command, args []string) error {
			return s.verify(cmd.Context(), args[0], args[1], &overrides)
		},
	}
	overrides.registerOverrides(cmd.Flags())
	return cmd
}

func twoFiles(cmd *cobra.Command, args []string) error {
	if len(args) != 2 {
		return diag.Usage(fmt.Sprintf("%s takes two files, and was given %d", cmd.Name(), len(args)), "run "+cmd.UseLine())
	}
	return nil
}

func (f *inputFlags) registerOverrides(flags *pflag.FlagSet) {
	flags.StringArrayVar(&f.set, "set", nil, "override the result's own --set: `NAME=V`")
	flags.StringArrayVar(&f.data, "data", nil, "override the result's own --data: `NAME=FILE`")
}

// loadSolved reads a stored result, and its model with the flags that it records.
func loadSolved(path, resultPath string, overrides *inputFlags) (m *problem.Model, stored *saved.Result, opts load.Options, err error) {
	if stored, err = saved.Read(resultPath); err != nil {
		return nil, nil, opts, err
	}
	var f inputFlags
	f.register(pflag.NewFlagSet("", pflag.ContinueOnError), "")
	if err := f.flags.Parse(stored.Certificate.Flags); err != nil || f.Horizon != 0 || stored.Certificate.Truncation < 0 {
		return nil, nil, opts, diag.Usage(resultPath+" records flags that no solve has", saved.SaveAgain)
	}
	isOverridden := func(text string) bool {
		return slices.ContainsFunc(slices.Concat(overrides.set, overrides.data), func(other string) bool { return assigned(other) == assigned(text) })
	}
	f.set = append(slices.DeleteFunc(f.set, isOverridden), overrides.set...)
	f.data = append(slices.DeleteFunc(f.data, isOverridden), overrides.data...)
	if opts, err = f.options(oneValue); err != nil {
		return nil, nil, opts, err
	}
	opts.Horizon = stored.Certificate.Truncation
	if m, err = load.File(path, opts); err == nil && m.Kind() != stored.Kind {
		err = diag.Usage(fmt.Sprintf("%s is the result of another kind of problem than %s", resultPath, path), "give the file that was solved")
	}
	return m, stored, opts, err
}

func (s *session) verify(ctx context.Context, path, resultPath string, overrides *inputFlags) error {
	m, stored, opts, err := loadSolved(path, resultPath, overrides)
	if err != nil {
		return err
	}
	verdict, err := verify.Result(ctx, m, stored)
	if _, isWrong := errors.AsType[verify.Wrong](err); isWrong {
		s.exit = exitWrong
		fmt.Fprintln(s.stderr, "not verified:", diag.Printable(err.Error()))
		return nil
	} else if err != nil {
		return err
	}
	verdict.Flags = opts.Flags()
	return report.WriteVerdict(s.stdout, verdict)
}

// assigned is the name to which a flag's text assigns.
func assigned(text string) string {
	if list, err := assignments("", "", []string{text}); err == nil {
		return list[0].Name
	}
	return text
}
