package deploy

import (
	"bytes"
	_ "embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"saraband/agent/sonar"
	"saraband/cmd/internal/board"
	"saraband/internal/shell"
)

// A managedFile is a file that deploy owns on a board.
type managedFile struct {
	path  string
	mode  fs.FileMode
	owner string
	part  string // its name in messages
}

var (
	agentFile    = managedFile{"/usr/local/bin/saraband-agent", 0o755, "root", "agent"}
	settingsFile = managedFile{board.DefaultFile, 0o644, "root", "settings"}
	keyFile      = managedFile{board.DefaultKey, 0o600, "saraband", "key"}
	unitFile     = managedFile{"/etc/systemd/system/saraband-agent.service", 0o644, "root", "unit"}
	rulesFile    = managedFile{"/etc/udev/rules.d/60-saraband.rules", 0o644, "root", "unit"}
	sleepScript  = managedFile{"/etc/saraband/deep-sleep", 0o644, "root", "deep sleep"}
	haltService  = managedFile{"/etc/systemd/system/saraband-halt.service", 0o644, "root", "deep sleep"}
	haltWatch    = managedFile{"/etc/systemd/system/saraband-halt.path", 0o644, "root", "deep sleep"}

	managedFiles = []managedFile{agentFile, settingsFile, keyFile, unitFile, rulesFile, sleepScript, haltService, haltWatch}
)

type files map[managedFile][]byte

var (
	//go:embed onboard/saraband-agent.service
	baseUnit string
	//go:embed onboard/60-saraband.rules
	udevRules []byte
)

// filesFor returns all that a board with these settings should have.
func filesFor(s board.Settings, agent, key []byte) (files, error) {
	if err := checkAgentReads(agent, s); err != nil {
		return nil, err
	}
	want, unit := files{agentFile: agent, keyFile: key}, baseUnit
	kinds := deviceKinds(s)
	for _, k := range kinds {
		unit += k.access()
	}
	if slices.Contains(kinds, i2cBuses) || slices.Contains(kinds, gpioChips) {
		want[rulesFile] = udevRules
	}
	if s.Sleeps() {
		unit += sleepAccess(s.DeepSleep)
		want[sleepScript], want[haltService], want[haltWatch] = sleepScriptFor(s.DeepSleep), []byte(haltServiceText), []byte(haltWatchText)
		s.DeepSleep.Halt = []string{"touch", haltRequest}
	}
	settings, err := s.Marshal()
	want[unitFile], want[settingsFile] = []byte(unit), append([]byte("# saraband deploy replaces this file.\n"), settings...)
	return want, err
}

// checkAgentReads fails if the settings have a key that the agent would refuse. It may be for another
// processor, so it cannot be asked, but its program holds the tag of each key that it reads.
func checkAgentReads(agent []byte, s board.Settings) error {
	hasBeam := func(c sonar.Config) bool { return c.Heading != nil || c.BeamWidth != nil }
	for _, keys := range []struct {
		used      bool
		tag, name string
	}{
		{slices.ContainsFunc(s.Sonars, hasBeam), "beam_width", "a sonar's heading and beam_width"},
		{s.Energy.Board != "" || s.Energy.Off != nil, "boot", "energy's board, off, boot and lead"},
		{len(s.DeepSleep.Alarm) > 0, "alarm", "deep_sleep.alarm"},
	} {
		if keys.used && !bytes.Contains(agent, []byte(`yaml:"`+keys.tag+",")) {
			return fmt.Errorf("the agent to install is too old to read %s; give --agents the folder dist/agents of this release, or leave that flag out", keys.name)
		}
	}
	return nil
}

// A deviceKind is a class of device that the unit allows as a whole. systemd resolves a single path
// only when the service starts, which would block an adapter that is plugged in later. For the same
// reason the class's kernel modules must be loaded by then.
type deviceKind struct{ group, class, modules string }

var (
	serialPorts = deviceKind{"dialout", "char-tty?*", "modprobe@usbserial.service modprobe@cdc_acm.service"}
	i2cBuses    = deviceKind{"i2c", "char-i2c", "modprobe@i2c_dev.service"}
	gpioChips   = deviceKind{"gpio", "char-gpiochip", ""}
)

func (k deviceKind) access() string {
	text := fmt.Sprintf("\n[Service]\nSupplementaryGroups=%s\nDeviceAllow=%s rw\n", k.group, k.class)
	if k.modules != "" {
		text += fmt.Sprintf("[Unit]\nWants=%s\nAfter=%[1]s\n", k.modules)
	}
	return text
}

func deviceKinds(s board.Settings) (kinds []deviceKind) {
	// An exec sonar's program or an alarm command could open anything, so it is allowed every kind.
	need := func(k deviceKind, anyway bool, uses func(sonar.Config) bool) {
		if anyway || len(s.DeepSleep.Alarm) > 0 || slices.ContainsFunc(s.Sonars, func(c sonar.Config) bool { return len(c.Command) > 0 || uses(c) }) {
			kinds = append(kinds, k)
		}
	}
	onBus := func(c sonar.Config) bool { return c.Driver == "srf" || c.Driver == "maxsonar-i2c" }
	need(serialPorts, s.Position.Port != "", func(c sonar.Config) bool { return c.Device != "" && !onBus(c) })
	need(i2cBuses, false, onBus)
	need(gpioChips, false, func(c sonar.Config) bool { return c.GPIOChip != "" })
	return kinds
}

// The agent lacks the privilege to halt its board. It creates the file haltRequest, and systemd
// then runs the configured command, and only that, as root.
const (
	haltRequest = "/run/saraband/halt"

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

// sleepAccess returns what the unit needs for deep sleep. An alarm command runs as the agent, which
// must see it fail, and needs no access to a clock.
func sleepAccess(d board.DeepSleep) string {
	text := "\n[Service]\nRuntimeDirectory=saraband\n"
	if len(d.Alarm) == 0 {
		text += "ExecStartPre=-+/bin/sh /etc/saraband/deep-sleep allow\nProtectKernelTunables=no\n"
	}
	return text + "[Unit]\nWants=saraband-halt.path\n"
}

func sleepScriptFor(d board.DeepSleep) []byte {
	script := []byte("case $1 in\n")
	if len(d.Alarm) == 0 {
		script = fmt.Appendf(script, "allow) chgrp saraband %s && chmod g+w %[1]s ;;\n", shell.Quote(d.AlarmFile()))
	}
	var halt []string
	for _, word := range d.Halt {
		halt = append(halt, shell.Quote(word))
	}
	return fmt.Appendf(script, "halt) exec %s ;;\nesac\n", strings.Join(halt, " "))
}
