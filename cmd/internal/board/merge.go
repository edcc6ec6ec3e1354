package board

import "cmp"

// Merge applies the layers in order on top of the defaults. Call [Settings.Check] on each layer,
// and [Settings.CheckComplete] on the result.
//
// Sections merge key by key, and lists are replaced whole. A layer that changes
// the source of the battery or the position drops the keys of the old source.
func Merge(layers ...Settings) Settings {
	s := Settings{Key: DefaultKey, State: DefaultState}
	for _, top := range layers {
		s.Broker, s.Key, s.State = cmp.Or(top.Broker, s.Broker), cmp.Or(top.Key, s.Key), cmp.Or(top.State, s.State)
		if top.Sonars != nil || top.VirtualSonar {
			s.Sonars, s.VirtualSonar = top.Sonars, top.VirtualSonar
		}
		s.PingRate, s.DetectEvery = cmp.Or(top.PingRate, s.PingRate), cmp.Or(top.DetectEvery, s.DetectEvery)
		s.Battery = top.Battery.over(s.Battery)
		s.Position = top.Position.over(s.Position)
		s.Energy = top.Energy.Over(s.Energy)
		s.DeepSleep = top.DeepSleep.over(s.DeepSleep)
	}
	return s
}

func (b Battery) over(base Battery) Battery {
	if b.Source != "" && base.Source != "" && b.Source != base.Source {
		base = Battery{Capacity: base.Capacity}
	}
	return Battery{
		Source: cmp.Or(b.Source, base.Source), Device: cmp.Or(b.Device, base.Device), Capacity: cmp.Or(b.Capacity, base.Capacity),
		ShuntOhms: cmp.Or(b.ShuntOhms, base.ShuntOhms), Reversed: cmp.Or(b.Reversed, base.Reversed),
	}
}

func (p Position) over(base Position) Position {
	onGrid, onGlobe := p.X != nil || p.Y != nil, p.Lat != nil || p.Lon != nil
	source := p.Source
	if source == "" && (onGrid || onGlobe) {
		source = surveyed
	}
	if source != "" && base.Source != "" && source != base.Source {
		base = Position{Origin: base.Origin}
	}
	if onGrid || source != "" && source != surveyed {
		base.Lat, base.Lon = nil, nil
	}
	if onGlobe || source != "" && source != surveyed {
		base.X, base.Y = nil, nil
	}
	return Position{
		Source: cmp.Or(p.Source, base.Source), Origin: cmp.Or(p.Origin, base.Origin),
		X: cmp.Or(p.X, base.X), Y: cmp.Or(p.Y, base.Y), Lat: cmp.Or(p.Lat, base.Lat), Lon: cmp.Or(p.Lon, base.Lon),
		Address: cmp.Or(p.Address, base.Address), Port: cmp.Or(p.Port, base.Port), Baud: cmp.Or(p.Baud, base.Baud),
		Average: cmp.Or(p.Average, base.Average), Error: cmp.Or(p.Error, base.Error),
	}
}

func (d DeepSleep) over(base DeepSleep) DeepSleep {
	switch {
	case d.Halt == nil:
		d.Halt = base.Halt
	case len(d.Halt) == 0: // "halt: []" switches it off
		return DeepSleep{}
	}
	if d.RTC == "" && d.Alarm == nil { // either one replaces both
		d.RTC, d.Alarm = base.RTC, base.Alarm
	}
	d.Lead = cmp.Or(d.Lead, base.Lead)
	return d
}
