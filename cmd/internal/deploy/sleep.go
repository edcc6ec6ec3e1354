package deploy

import (
	"fmt"
	"strings"

	"saraband/cmd/internal/board"
	"saraband/cmd/internal/cli/shell"
)

// The agent lacks the privilege to halt its board. It creates the file haltRequest, and systemd
// then runs the configured command, and only that, as root.
const (
	haltRequest = "/run/saraband/halt"

	sleepAccess = `
[Service]
RuntimeDirectory=saraband
ExecStartPre=-+/bin/sh /etc/saraband/deep-sleep allow
ProtectKernelTunables=no
[Unit]
Wants=saraband-halt.path
`
	haltWatchText = `[Unit]
Description=Watch for the Saraband agent's request to halt
PartOf=saraband-agent.service

[Path]
PathExists=` + haltRequest + "\n"

	haltServiceText = `[Unit]
Description=Halt the board for deep sleep

[Service]
Type=oneshot
ExecStartPre=/bin/rm -rf ` + haltRequest + `
ExecStart=/bin/sh /etc/saraband/deep-sleep halt
`
)

func sleepScriptFor(d board.DeepSleep) []byte {
	alarm := shell.Quote(d.AlarmFile())
	var halt []string
	for _, word := range d.Halt {
		halt = append(halt, shell.Quote(word))
	}
	return fmt.Appendf(nil, "case $1 in\nallow) chgrp saraband %s && chmod g+w %[1]s ;;\nhalt) exec %s ;;\nesac\n", alarm, strings.Join(halt, " "))
}
