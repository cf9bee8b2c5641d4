# The folders of Linux's source from which the lab builds modules.
use_archive bookworm amd64
unpack root linux-source-6.1
tar -xf root/usr/src/linux-source-6.1.tar.xz -I 'xz -T0' --strip-components=1 \
  linux-source-6.1/{kernel/irq,drivers/{auxdisplay,bluetooth,gpio,hid,hwmon,i2c,iio,input,leds,misc,pinctrl,power/supply,pwm,rtc,spi,staging/iio,video/fbdev}}
rm -r root
