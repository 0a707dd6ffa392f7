"""What people see of the map and the fleet: a layout in the plane, shapes, pictures and exports."""
