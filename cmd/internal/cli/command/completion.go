package command

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"saraband/internal/input"
)

// Completion returns the command that prints a program's completion script. The
// script lists the commands and flags itself, so a Tab never runs the program.
func Completion() *cli.Command {
	return &cli.Command{
		Name:        "completion",
		Usage:       "Print the script that completes commands and flags",
		ArgsUsage:   "bash|zsh",
		Description: "Load it with: source <(PROGRAM completion bash)",
		Action: func(c *cli.Context) error {
			script, known := map[string]string{"bash": bashScript, "zsh": zshScript}[c.Args().First()]
			if !known || c.NArg() != 1 {
				return input.Errorf("name the shell: bash or zsh")
			}
			var paths []string
			var cases strings.Builder
			walk("", &cli.Command{Subcommands: c.App.Commands, Flags: c.App.Flags}, func(path, commands, flags string) {
				paths = append(paths, "'"+path+"'")
				fmt.Fprintf(&cases, "\t'%s') names='%s' flags='%s' ;;\n", path, commands, flags)
			})
			lookUp := fmt.Sprintf(lookUpScript, strings.Join(paths, " | "), &cases)
			_, err := fmt.Fprintf(c.App.Writer, script, c.App.Name, "_"+strings.ReplaceAll(c.App.Name, "-", "_"), lookUp)
			return err
		},
	}
}

// walk visits a command and all below it, with the words that may follow each.
func walk(path string, c *cli.Command, visit func(path, commands, flags string)) {
	var commands []string
	flags := []string{"--help"}
	for _, f := range c.VisibleFlags() {
		if name := f.Names()[0]; name != "help" {
			flags = append(flags, "--"+name)
		}
	}
	for _, sub := range c.VisibleCommands() {
		commands = append(commands, sub.Name)
		if sub.Name != "help" { // the library's own, which lists itself
			walk(path+"/"+sub.Name, sub, visit)
		}
	}
	if c.Name == "completion" {
		commands = []string{"bash", "zsh"}
	}
	visit(path, strings.Join(commands, " "), strings.Join(flags, " "))
}

// lookUpScript sets names and flags from the words in typed, in either shell.
const lookUpScript = `	local at='' word names flags
	for word in "${typed[@]}"; do
		case $at/$word in %s) at=$at/$word ;; esac
	done
	case $at in
%s	esac`

const bashScript = `%[2]s() {
	local typed=("${COMP_WORDS[@]:1:COMP_CWORD-1}") now=${COMP_WORDS[COMP_CWORD]}
%[3]s
	[[ $now != -* ]] || names=$flags
	COMPREPLY=($(compgen -W "$names" -- "$now"))
}
complete -o default -F %[2]s %[1]s
`

// zshScript works both from a folder in fpath and when it is sourced.
const zshScript = `#compdef %[1]s
%[2]s() {
	local -a typed=("${(@)words[2,CURRENT-1]}")
%[3]s
	[[ $PREFIX != -* ]] || names=$flags
	compadd -- ${=names} || _files
}
if [[ $funcstack[1] == _%[1]s ]]; then %[2]s "$@"; else compdef %[2]s %[1]s; fi
`
