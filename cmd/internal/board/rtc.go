package board

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// rtc is the sysfs folder of a real-time clock. Its times are in seconds by that
// clock, which need not agree with the system's.
type rtc string

func (d DeepSleep) clock() rtc { return rtc(cmp.Or(d.RTC, "/sys/class/rtc/rtc0")) }

// AlarmFile returns the path of the file that the agent must be allowed to write.
func (d DeepSleep) AlarmFile() string { return d.clock().alarmFile() }

func (c rtc) alarmFile() string { return filepath.Join(string(c), "wakealarm") }

// arm sets the alarm and reads it back, since the kernel silently drops some alarms.
func (c rtc) arm(wakeIn time.Duration) error {
	now, err := c.read("since_epoch")
	if err != nil {
		return err
	}
	want := now + int64(wakeIn/time.Second)
	if err := c.setAlarm(want); err != nil {
		return err
	}
	got, err := c.read("wakealarm")
	if err != nil {
		return err
	}
	return c.checkAlarm(now, want, got)
}

// checkAlarm validates the alarm that was read back. If the clock's alarm has whole minutes, the
// kernel rounds it down, which can make it too soon.
func (c rtc) checkAlarm(now, want, got int64) error {
	if got <= now || got > want || got < want-59 {
		return fmt.Errorf("the alarm of %s was set to %d and reads %d; the clock may not take one so far ahead", c, want, got)
	}
	return checkAlarmDelay(time.Duration(got-now) * time.Second)
}

// setAlarm clears the alarm first, since an armed one refuses a new time. Zero only clears.
func (c rtc) setAlarm(at int64) error {
	if err := c.writeAlarm(0); err != nil || at == 0 {
		return err
	}
	return c.writeAlarm(at)
}

func (c rtc) writeAlarm(at int64) error {
	file, err := os.OpenFile(c.alarmFile(), os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return c.explain(err)
	}
	_, err = fmt.Fprintln(file, at)
	return errors.Join(err, file.Close())
}

// read returns zero for an empty file, which is how an unset alarm reads.
func (c rtc) read(name string) (int64, error) {
	data, err := os.ReadFile(filepath.Join(string(c), name))
	if err != nil {
		return 0, c.explain(err)
	}
	seconds, err := strconv.ParseInt(cmp.Or(strings.TrimSpace(string(data)), "0"), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s of %s holds %.20q, which is not a time", name, c, data)
	}
	return seconds, nil
}

func (c rtc) explain(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is not a clock that can wake the board; fit one and name it as deep_sleep.rtc, give a power HAT's command as deep_sleep.alarm, or remove deep_sleep", c)
	}
	return fmt.Errorf("%w; the clock must be set (hwclock --systohc), and the agent allowed to write its wakealarm", err)
}
