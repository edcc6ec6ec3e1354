// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"context"
	"log/slog"

	"saraband/agent/battery"
)

// The constants, variables and functions of saraband/agent/battery.
func _() {
	energyMilliampHours = shape4(battery.NewCounter)
	is[func(battery.Level) *battery.Modelled](battery.NewModelled)
}

func _(v *battery.Battery) {
	canCompare(v)
	is[func(battery.Level)](value(v).Assume)
	is[func() (battery.Level, error)](value(v).Level)
	energyMilliampHours = shape5(value(v).Spend)
	*v = implementation1(energyMilliampHours)
}

func _(v *battery.Counter) {
	canCompare(v)
	is[func(battery.Level)](value(v).Assume)
	is[func() (battery.Level, error)](v.Level)
	energyMilliampHours = shape6(v.Reset)
	is[func(context.Context, *slog.Logger)](v.Run)
	is[func() error](v.Save)
	energyMilliampHours = shape5(value(v).Spend)
}

func _(v *battery.INA) {
	canCompare(v)
	is[*string](&v.Device)
	is[*float64](&v.ShuntOhms)
	is[*bool](&v.Reversed)
	_ = battery.INA{Device: v.Device, ShuntOhms: v.ShuntOhms, Reversed: v.Reversed}
	is[func() (battery.Milliamps, error)](value(v).Current)
}

func _(v *battery.Level) {
	canCompare(v)
	energyMilliampHours = shape3(&v.Charge)
	energyMilliampHours = shape3(&v.Capacity)
	is[*bool](&v.Measured)
	_ = battery.Level{Charge: v.Charge, Capacity: v.Capacity, Measured: v.Measured}
}

func _(v *battery.Meter) {
	canCompare(v)
	*v = interface {
		Current() (battery.Milliamps, error)
	}(nil)
	is[func() (battery.Milliamps, error)](value(v).Current)
}

func _(v *battery.Milliamps) {
	canCompare(v)
	underlying1(v)
}

func _(v *battery.Modelled) {
	canCompare(v)
	is[func(battery.Level)](v.Assume)
	is[func() (battery.Level, error)](v.Level)
	energyMilliampHours = shape5(v.Spend)
}

func _(v *battery.Supply) {
	canCompare(v)
	is[*string](&v.Device)
	energyMilliampHours = shape3(&v.Capacity)
	_ = battery.Supply{Device: v.Device, Capacity: v.Capacity}
	is[func(battery.Level)](value(v).Assume)
	is[func() (battery.Milliamps, error)](value(v).Current)
	is[func() (battery.Level, error)](value(v).Level)
	energyMilliampHours = shape5(value(v).Spend)
}
