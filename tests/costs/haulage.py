"""A year of trips, played through step by step. It shares nothing with the cost model."""

import heapq
from dataclasses import dataclass

STEP_H = 0.1


@dataclass
class Year:
    arrived_kg: float = 0.0
    lost_kg: float = 0.0
    """Not made for want of room."""
    trips: int = 0
    most_on_site_kg: float = 0.0


def steps(hourly_kg):
    for hour, kg in enumerate(hourly_kg):
        for part in range(round(1 / STEP_H)):
            yield hour + part * STEP_H, kg * STEP_H


def swapping(hourly_kg, trailers, load_kg, store_kg, drive_h, handling_h, wait_h, draw_kg_per_h):
    """A full trailer waits for a tractor, is swapped for the customer's empty one, and that one comes back.

    `wait_h()` draws a wait. The tractor is booked no sooner than the customer's trailer will be empty.
    """
    year, empties, filling, stored = Year(), trailers - 1, None, 0.0
    returns, leaves, customer_empty_at = [], [], 0.0
    for now, kg in steps(hourly_kg):
        while returns and returns[0] <= now + STEP_H:
            heapq.heappop(returns)
            empties += 1
        stored += kg
        while filling is not None or empties:
            if filling is None:
                filling, empties = 0.0, empties - 1
            moved = min(stored, load_kg - filling)
            filling, stored = filling + moved, stored - moved
            if filling < load_kg - 1e-9:
                break
            arrival = max(now + wait_h() + handling_h + drive_h, customer_empty_at)
            customer_empty_at, filling = arrival + load_kg / draw_kg_per_h, None
            heapq.heappush(returns, arrival + handling_h + drive_h)
            leaves.append(arrival - drive_h)
            year.trips, year.arrived_kg = year.trips + 1, year.arrived_kg + load_kg
        year.lost_kg, stored = year.lost_kg + max(stored - store_kg, 0), min(stored, store_kg)
        leaves = [time for time in leaves if time > now]
        year.most_on_site_kg = max(year.most_on_site_kg, stored + (filling or 0) + len(leaves) * load_kg)
    return year


def pumping(hourly_kg, tankers, load_kg, tank_kg, far_tank_kg, drive_h, handling_h, wait_h, draw_kg_per_h):
    """A tanker is called for each load in the plant's tank, and pumps it into the customer's tank."""
    year, free_at, pickups, drops = Year(), [0.0] * tankers, [], []
    tank = far_tank = booked = 0.0
    for now, kg in steps(hourly_kg):
        while pickups and pickups[0] <= now + STEP_H:
            heapq.heappop(pickups)
            tank, booked = tank - load_kg, booked - load_kg
        year.lost_kg, tank = year.lost_kg + max(tank + kg - tank_kg, 0), min(tank + kg, tank_kg)
        far_tank = max(far_tank - draw_kg_per_h * STEP_H, 0)
        while drops and drops[0] <= now:
            heapq.heappop(drops)
            year.lost_kg += max(far_tank + load_kg - far_tank_kg, 0)
            far_tank = min(far_tank + load_kg, far_tank_kg)
        if tank - booked >= load_kg:
            loaded = max(now + wait_h(), heapq.heappop(free_at)) + handling_h
            heapq.heappush(pickups, loaded)
            heapq.heappush(drops, loaded + drive_h + handling_h)
            heapq.heappush(free_at, loaded + 2 * drive_h + handling_h)
            booked, year.trips, year.arrived_kg = booked + load_kg, year.trips + 1, year.arrived_kg + load_kg
        year.most_on_site_kg = max(year.most_on_site_kg, tank)
    return year
