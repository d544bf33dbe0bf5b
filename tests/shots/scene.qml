// A Qt Quick scene with animation, text, a gradient, a clip and a layer. The last argument may give a colour.
import QtQuick

Window {
    readonly property string last: Qt.application.arguments[Qt.application.arguments.length - 1]

    width: 480; height: 320; visible: true
    Rectangle {
        anchors.fill: parent
        gradient: Gradient {
            GradientStop { position: 0; color: "#203050" }
            GradientStop { position: 1; color: "#70a0c0" }
        }
    }
    Rectangle {
        x: 60; y: 80; width: 140; height: 140; radius: 24; antialiasing: true; opacity: 0.85; layer.enabled: true
        color: last.startsWith("#") ? last : "#e06030"
        Text { anchors.centerIn: parent; text: "Kiln"; color: "white"; font.pixelSize: 40 }
        RotationAnimation on rotation { from: 0; to: 360; duration: 2700; loops: Animation.Infinite }
    }
    Item {
        x: 260; y: 40; width: 180; height: 240; clip: true
        Column {
            spacing: 6
            NumberAnimation on y { from: 0; to: -200; duration: 1900; loops: Animation.Infinite; easing.type: Easing.InOutQuad }
            Repeater {
                model: 14
                Rectangle {
                    width: 180; height: 28; radius: 6; color: "#c0ffffff"
                    Text { anchors.centerIn: parent; text: "Row " + index }
                }
            }
        }
    }
}
