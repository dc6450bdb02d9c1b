# A problem for hydrosched: two hydro plants on one river and two thermal units, for one day.
#   hydrosched validate river.yaml
#   hydrosched solve river.yaml --report day.html
# A "series" has one value for each interval, or a single value for all of them. Any series can
# come from a CSV file instead: --series demand_mw=load.csv --series upper.inflow=gauge.csv

name: Two plants on one river

# Optional. Without it the intervals are hours, or those of the CSV files.
# horizon:
#   start_time: 2025-03-01T00:00:00+01:00
#   interval_minutes: 60
#   time_zone: Europe/Oslo

# Its length is the number of intervals.
demand_mw: [210, 200, 195, 195, 205, 240, 300, 350, 365, 355, 345, 335,
            325, 320, 320, 335, 365, 395, 390, 360, 325, 290, 255, 225]

# Volumes in million cubic metres and flows in cubic metres per second. The other choice is
# volume_per_hour: any one volume unit, and flows in that unit per hour.
water_units: hm3_and_m3_per_s

hydro_plants:
  - id: upper
    min_volume: 5
    max_volume: 40
    initial_volume: 25
    # Each reservoir needs an end condition: final_volume, min_final_volume or water_value.
    final_volume: 25
    inflow: 45                    # A series.
    max_discharge: 110
    production:
      # MW = 1.1 Q - 0.001 Q^2 at discharge Q. The terms v, vv and vq add the effect of the head.
      quadratic: {q: 1.1, qq: -0.001}
    downstream: lower
    delay_minutes: 90
    past_release: 45              # What is already on its way to the lower plant.
    spillway: {}                  # Without this the reservoir cannot spill.

  - id: lower
    min_volume: 1
    max_volume: 4
    initial_volume: 2.5
    min_final_volume: 2.5
    inflow: 5
    max_discharge: 120
    min_release: 10               # The environmental flow.
    production:
      # A measured curve. Add curves at other volumes if the head matters.
      table:
        curves:
          - discharge: [0, 60, 120]
            power_mw: [0, 36, 66]
    spillway: {}

thermal_units:
  - id: coal
    min_mw: 60
    max_mw: 220
    # Money and mass per hour at output P: constant + linear P + quadratic P^2.
    fuel_cost: {constant: 400, linear: 28, quadratic: 0.03}
    emission: {linear: 0.9}
    ramp_up_mw_per_hour: 60
    ramp_down_mw_per_hour: 60

  - id: gas
    max_mw: 250
    fuel_cost: {linear: 45, quadratic: 0.08}
    emission: {linear: 0.4}
    # Intervals are numbered from 1.
    # restrictions:
    #   - {first_interval: 2, last_interval: 4, offline: true}

# renewables:
#   - {id: wind, available_mw: 30}
# markets:
#   - {id: spot, price: 52, max_buy_mw: 50, max_sell_mw: 50}
# emission_cap: 4000
# unserved_energy_price: 3000
