package board

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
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
