package board

import (
	"cmp"
	"context"
	"log/slog"
	"path/filepath"
	"sync"
	"time"

	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/agent/sonar"
	"saraband/field"
	"saraband/field/energy"
	"saraband/internal/input"
	"saraband/internal/yamlfile"
)

func (s Settings) openSonars(ctx context.Context, log *slog.Logger) (_ sonar.Sonar, closeAll func() error, _ error) {
	if s.VirtualSonar {
		return sonar.Virtual{Largest: field.MaxRadius}, func() error { return nil }, nil
	}
	array, err := sonar.Open(ctx, s.Sonars, sonar.Options{Rate: s.PingRate, Log: log})
	if err != nil {
		return nil, nil, err
	}
	return array, array.Close, nil
}

func (s Settings) battery() battery.Battery {
	switch b := s.Battery; b.source() {
	case powerSupply:
		return b.supply()
	case ina2xx:
		return s.counter()
	default:
		capacity := cmp.Or(b.Capacity, energy.PaperCapacity)
		return battery.NewModelled(battery.Level{Charge: capacity, Capacity: capacity})
	}
}

func (b Battery) supply() battery.Supply {
	return battery.Supply{Device: b.Device, Capacity: b.Capacity}
}

func (s Settings) counter() *battery.Counter {
	return battery.NewCounter(s.Battery.meter(), s.Battery.Capacity, filepath.Join(s.State, chargeFile))
}

// meter returns nil for a modelled battery.
func (b Battery) meter() battery.Meter {
	switch b.source() {
	case powerSupply:
		return b.supply()
	case ina2xx:
		return battery.INA{Device: b.Device, ShuntOhms: b.ShuntOhms, Reversed: yamlfile.Or(b.Reversed, false)}
	}
	return nil
}

// open returns the position source. A receiver saves its position in file, unless that is empty.
func (p Position) open(file string) position.Source {
	if p.source() == surveyed {
		at, _ := p.point()
		return position.Surveyed(at)
	}
	opts := position.Options{Origin: p.Origin.place(), Average: time.Duration(p.Average), Error: p.Error, File: file}
	if p.source() == gpsd {
		return position.GPSD(p.Address, opts)
	}
	return position.NMEA(p.Port, p.Baud, opts)
}

// A worker is a device that has work to do between readings.
type worker interface {
	Run(context.Context, *slog.Logger)
}

// background runs a device, if it is a worker, until stop is called.
func background[Device any](ctx context.Context, log *slog.Logger, device Device) (stop func()) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	var running sync.WaitGroup
	if w, ok := any(device).(worker); ok {
		running.Go(func() { w.Run(ctx, log) })
	}
	return func() {
		cancel()
		running.Wait()
	}
}

// Recharged resets the coulomb counter of an INA2xx to the given charge.
func Recharged(s Settings, charge energy.MilliampHours) error {
	switch {
	case s.Battery.source() != ina2xx:
		return input.Errorf("the battery's source is %s, and only %s keeps a count that can be reset", s.Battery.source(), ina2xx)
	case !(charge >= 0 && charge <= s.Battery.Capacity):
		return input.Errorf("the charge must be from 0 to the pack's %v mAh, not %v", s.Battery.Capacity, charge)
	}
	lock, err := lockState(s.State)
	if err != nil {
		return err
	}
	defer lock.Close()
	return s.counter().Reset(charge)
}
