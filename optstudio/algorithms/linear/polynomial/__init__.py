"""The first two polynomial methods: the ellipsoid method and Karmarkar's."""
