package cli

import (
	"encoding/json"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/model/result"
)

// withJSON gives a command that answers in prose the flag --json, which wraps that answer. A script
// then gets a document whether the command succeeds or fails.
func (s *session) withJSON(cmd *cobra.Command) *cobra.Command {
	asJSON := cmd.Flags().Bool("json", false, "print the text, or a mistake, as JSON")
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !*asJSON {
			return run(cmd, args)
		}
		var text strings.Builder
		stdout := s.stdout
		s.stdout = &text // and stays so, since work that a limit has abandoned may still write
		if err := run(cmd, args); err != nil || s.exit != exitOK {
			return err
		}
		return json.NewEncoder(stdout).Encode(struct {
			Format int    `json:"format"`
			Text   string `json:"text"`
		}{result.Format, text.String()})
	}
	return cmd
}
