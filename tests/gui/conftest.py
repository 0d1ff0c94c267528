import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from user import User

QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)


@pytest.fixture
def user(qtbot):
    person = User(qtbot)
    yield person
    person.leave()


@pytest.fixture
def multiprocessor(user):
    user.menu("Help", "Examples", "Multiprocessor")
    return user
