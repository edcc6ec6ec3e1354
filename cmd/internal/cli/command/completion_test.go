package command

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"saraband/test/testtool"
)

func TestBothShellsCompleteCommandsAndFlags(t *testing.T) {
	// zsh lets compadd run only at a prompt, so a stand-in shows what it is given.
	for shell, try := range map[string]string{
		"bash": `try() { COMP_WORDS=(my-tool "$@") COMP_CWORD=$#; _my_tool; echo "${COMPREPLY[*]}"; }`,
		"zsh": `compdef() { :; }; compadd() { shift; echo ${(M)@:#$PREFIX*}; }
			try() { words=(my-tool "$@") CURRENT=$(($# + 1)) PREFIX=$@[-1]; _my_tool; }`,
	} {
		t.Run(shell, func(t *testing.T) {
			var script strings.Builder
			app := &cli.App{Name: "my-tool", Writer: &script, ErrWriter: t.Output(), Commands: []*cli.Command{
				{Name: "keys", Subcommands: []*cli.Command{{Name: "add", Flags: []cli.Flag{&cli.BoolFlag{Name: "replace"}}}}},
				{Name: "run", Flags: []cli.Flag{&cli.IntFlag{Name: "rounds"}}},
				Completion(),
			}}
			if status := Execute(t.Context(), app, []string{"my-tool", "completion", shell}); status != 0 {
				t.Fatalf("status %d", status)
			}
			out, err := exec.Command(testtool.Need(t, shell), "-c", try+"\n"+script.String()+
				`try k; try keys ""; try keys add --r; try run a.yaml --r; try run ""; try completion z`).CombinedOutput()
			if want := "keys\nadd\n--replace\n--rounds\n\nzsh\n"; err != nil || string(out) != want {
				t.Errorf("got %q, %v; want %q", out, err, want)
			}
		})
	}
}
