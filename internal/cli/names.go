package cli

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/study"
)

func (s *session) namesCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "names FILE",
		Short: "List what a model declares, without reading its data",
		Args:  oneFile,
		RunE:  func(_ *cobra.Command, args []string) error { return s.names(args[0], asJSON) },
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	return cmd
}

func (s *session) names(path string, asJSON bool) error {
	declared, err := study.Declarations(path)
	if err != nil {
		return err
	}
	if asJSON {
		return json.NewEncoder(s.stdout).Encode(struct {
			Format int                 `json:"format"`
			Names  []study.Declaration `json:"names"`
		}{result.Format, declared})
	}
	var text strings.Builder
	for _, d := range declared {
		fmt.Fprintln(&text, d.Kind, d.Name)
	}
	_, err = fmt.Fprint(s.stdout, text.String())
	return err
}
