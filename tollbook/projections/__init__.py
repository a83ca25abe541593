"""Answers: pure functions of a history and a tariff, each giving its reasons."""
