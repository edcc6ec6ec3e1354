package command

import (
	"strings"

	"github.com/urfave/cli/v2"
)

// Group files commands under a task.
func Group(task string, commands ...*cli.Command) []*cli.Command {
	for _, c := range commands {
		c.Category = task
	}
	return commands
}

// GroupedHelp is the help of a program whose commands are in groups. It keeps their
// order, where the library's would sort the groups by name.
var GroupedHelp = strings.Replace(cli.AppHelpTemplate, `COMMANDS:{{template "visibleCommandCategoryTemplate" .}}`,
	`COMMANDS:{{$task := ""}}{{range .VisibleCommands}}{{if and .Category (ne .Category $task)}}{{if $task}}
{{end}}{{$task = .Category}}
   {{$task}}:{{end}}
     {{join .Names ", " | printf "%-11s"}} {{.Usage}}{{end}}`, 1)
