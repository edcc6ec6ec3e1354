package board

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"saraband/field/energy"
)

// sleeper has a clock at 1000 s without an alarm file, and a halt that leaves a mark.
func sleeper(t *testing.T) (d DeepSleep, alarm string, halted func() bool) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "since_epoch"), []byte("1000\n"), 0o644))
	mark := filepath.Join(dir, "halted; $HOME")
	return DeepSleep{Halt: []string{"touch", mark}, RTC: dir}, filepath.Join(dir, "wakealarm"), func() bool {
		_, err := os.Stat(mark)
		return err == nil
	}
}

func TestNoHaltWithoutAnAlarm(t *testing.T) {
	d, alarm, halted := sleeper(t)
	refuses := func(wakeIn time.Duration, want string) {
		t.Helper()
		if err := d.halt(t.Context(), wakeIn); !strings.Contains(fmt.Sprint(err), want) || halted() {
			t.Fatalf("got %v, want %q; halted: %v", err, want, halted())
		}
	}
	refuses(time.Hour, "not a clock that can wake")
	must(t, os.Symlink(os.DevNull, alarm)) // takes any time, and reads empty
	refuses(time.Hour, "reads 0")
	must(t, os.Remove(alarm))
	must(t, os.WriteFile(alarm, nil, 0o644))
	refuses(5*time.Second, "before the board is down")

	must(t, d.halt(t.Context(), time.Hour))
	if at, _ := d.clock().read("wakealarm"); at != 4600 || !halted() {
		t.Errorf("the alarm is at %d; halted: %v", at, halted())
	}

	d.Halt = []string{"sh", "-c", "echo denied; exit 1"}
	err := d.halt(t.Context(), 2*time.Hour)
	if at, _ := d.clock().read("wakealarm"); at != 8200 || !strings.Contains(fmt.Sprint(err), "denied") {
		t.Errorf("after %v the alarm is at %d", err, at)
	}
}

func TestAnAlarmThatIsRoundedDownMustStillBeAMinuteAway(t *testing.T) {
	must(t, rtc("rtc0").checkAlarm(1000, 1139, 1080))
	if err := rtc("rtc0").checkAlarm(1000, 1079, 1020); !strings.Contains(fmt.Sprint(err), "ring in 20s") {
		t.Errorf("got %v", err)
	}
}

func TestTheAlarmIsClearedFirst(t *testing.T) {
	d, alarm, _ := sleeper(t)
	must(t, syscall.Mkfifo(alarm, 0o644)) // keeps each write
	pipe, err := os.OpenFile(alarm, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	defer pipe.Close()
	must(t, d.clock().setAlarm(4600))
	if writes, _ := io.ReadAll(pipe); string(writes) != "0\n4600\n" {
		t.Errorf("the kernel got %q", writes)
	}
}

func TestAnAlarmCommandThatHangsIsKilled(t *testing.T) {
	d, _, halted := sleeper(t)
	d.RTC, d.Alarm = "", []string{"sleep", wakeSeconds}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if err := d.halt(ctx, time.Hour); !strings.Contains(fmt.Sprint(err), `["sleep" "3600"]: it did not end in time`) || halted() {
		t.Errorf("got %v; halted: %v", err, halted())
	}
}

const virtualBoard = "broker: mqtts://base\nvirtual_sonar: true\nposition: {x: 0, y: 0}\n"

func TestOnlyABoardThatHaltsClaimsToPowerOff(t *testing.T) {
	for text, want := range map[string]energy.Seconds{
		"energy: {board: pi-5-halted, lead: 5m}":                                           0,
		"energy: {board: zero-2w}\ndeep_sleep: {halt: [poweroff]}":                         0,
		"energy: {board: pi-5-halted}\ndeep_sleep: {halt: [poweroff]}":                     120,
		"energy: {board: pi-5-halted, lead: 5m}\ndeep_sleep: {halt: [poweroff]}":           300,
		"energy: {board: pi-5-halted, lead: 5m}\ndeep_sleep: {halt: [poweroff], lead: 1m}": 60,
	} {
		s := parse(t, virtualBoard+text)
		m, _ := s.Model()
		if m.Lead != want || (m.Off > 0) != (want > 0) || m.Sleep < 2880 || want > 0 && s.lead() != want.Duration() {
			t.Errorf("%s: got %+v, and an alarm %v early", text, m, s.lead())
		}
	}
}

func TestBadAlarmCommandsAreRefused(t *testing.T) {
	for section, want := range map[string]string{
		"{halt: [poweroff], alarm: ['wake {unix}']}":             "without a shell",
		"{halt: [poweroff], alarm: [wake, '{time}']}":            "{seconds} or {unix}",
		"{halt: [poweroff], alarm: [wake, '{unix}'], rtc: /rtc}": "one or the other",
		"{alarm: [wake, '{unix}']}":                              "powers the board down",
	} {
		if _, err := Parse("agent.yaml", []byte(virtualBoard+"deep_sleep: "+section)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", section, err, want)
		}
	}
}

func TestALayerChoosesBetweenAlarmAndClock(t *testing.T) {
	clock, hat := Settings{DeepSleep: DeepSleep{Halt: []string{"poweroff"}, RTC: "/rtc"}}, Settings{DeepSleep: DeepSleep{Alarm: []string{"wake", wakeUnix}}}
	if d := Merge(clock, hat, Settings{}).DeepSleep; d.RTC != "" || len(d.Alarm) != 2 || len(d.Halt) != 1 {
		t.Errorf("a HAT over a clock: %+v", d)
	}
	if d := Merge(hat, clock).DeepSleep; d.RTC != "/rtc" || d.Alarm != nil {
		t.Errorf("a clock over a HAT: %+v", d)
	}
}
