"""BLE without BlueZ, over the host controller interface (HCI) that every Bluetooth adapter speaks."""
