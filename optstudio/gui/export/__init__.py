"""Finished work out: pictures, animations, tables, models and worked solutions."""
